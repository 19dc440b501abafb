using CopyNumber.Input;

namespace CopyNumber.Calling;

internal enum Sex
{
    Female,
    Male,

    /// <summary>X and Y are called like any other chromosome.</summary>
    None,
}

/// <summary>A sample's X and Y, whose normal levels depend on its sex and on that of its reference.</summary>
internal sealed class SexChromosomes
{
    private const int FewestProbes = 5;

    /// <summary>Below this there is no Y. One copy of two is at -1, but arrays shrink it to as little as the other figure.</summary>
    private const double Absent = -1.5,
        Off = 0.3;

    private readonly Profile _profile;
    private readonly Arm[] _x,
        _y;
    private readonly Sex? _given;
    private Sex? _sex;

    public SexChromosomes(Profile profile, Sex? given)
    {
        (_profile, _given) = (profile, given);
        Arm[] Named(string key) => given == Sex.None ? [] : [.. profile.Arms.Where(arm => Chromosomes.Key(arm.Chromosome) == key)];
        (_x, _y) = (Named("X"), Named("Y"));

        // In other species these numbers are autosomes, so they count only if a sex was given.
        if (given is not null && _x.Length + _y.Length == 0 && Named("27").Length == 0)
            (_x, _y) = (Named("23"), Named("24"));

        Arm[] others = [.. profile.Arms.Except([.. _x, .. _y])];
        Autosomes = others.Sum(arm => arm.Count) >= Math.Min(100, profile.Count / 2.0) ? others : profile.Arms;
    }

    /// <summary>The arms that show the baseline: all of them, if there are hardly any autosomes.</summary>
    public Arm[] Autosomes { get; }

    public int NormalCopies(string chromosome) => _sex == Sex.Male && _x.Concat(_y).Any(arm => arm.Chromosome == chromosome) ? 1 : 2;

    /// <summary>Moves X and Y so that their normal level is the baseline, and leaves out a woman's Y.</summary>
    public Profile Settle(double baseline, Notes notes)
    {
        double? x = Level(_x) - baseline,
            y = Level(_y) - baseline;
        _sex =
            _given
            ?? (x, y) switch
            {
                ( > -Off or null, < Absent) => Sex.Female,
                ( > Absent and < -Off, > Absent) or ( > -Off and < Off, > -Off) => Sex.Male,
                _ => null,
            };
        (string Name, Arm[] Arms, double? Level)[] both = [("X", _x, x), ("Y", _y, y)];
        string levels = string.Join(
            " and ",
            both.Where(one => one.Level is not null).Select(one => $"{one.Name} at {one.Level:+0.00;-0.00;0}")
        );
        if (_sex is null && (x < -Off || y < -Off))
            notes.Warn($"{_profile.Sample}: with {levels} the sex is unclear, so they are called like autosomes. Give it with --sex.");

        if (_sex is null or Sex.None || _x.Length + _y.Length == 0)
            return _profile;

        var done = new List<string>();
        foreach (var (name, arms, level) in both)
        {
            // Only a reference of the other sex puts a whole chromosome one copy off.
            if (_sex == Sex.Male ? level is > Absent and < -Off : name == "X" && level is > 0.7 and < 1.3)
            {
                _profile.Lower(arms, level!.Value);
                done.Add($"{name} has its own baseline of {level:+0.00;-0.00}");
            }
        }

        bool dropsY = _sex == Sex.Female && _y.Length > 0;
        notes.Note(
            $"{_profile.Sample}: {_sex.ToString()!.ToLowerInvariant()}{(_given is null ? $", going by {levels} (see --sex)" : "")}"
                + $"{string.Concat(done.Select(step => $"; {step}"))}{(dropsY ? "; Y is left out" : "")}."
        );
        return dropsY ? _profile.Without(_y) : _profile;
    }

    private double? Level(Arm[] arms) =>
        arms.Sum(arm => arm.Count) is >= FewestProbes and int count ? Robust.Median(count, i => _profile[arms[0].First + i].Value) : null;
}
