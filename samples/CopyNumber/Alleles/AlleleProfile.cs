using CopyNumber.Calling;
using CopyNumber.Input;

namespace CopyNumber.Alleles;

/// <summary>A probe's B-allele fraction; NaN if it has none that tells of the parents' copies.</summary>
/// <param name="IsKnown">Whether the normal is known to be heterozygous. Otherwise it may be.</param>
/// <param name="Reads">NaN unless the fraction was counted.</param>
internal readonly record struct Allele(float Fraction, bool IsKnown, float Reads)
{
    /// <summary>This far from a half, a site that is not known to be heterozygous is probably not.</summary>
    public const double End = 0.33;

    /// <summary>Which parent has the B allele varies from site to site, so only this counts.</summary>
    public double Distance => Math.Abs(Fraction - 0.5);

    public bool LooksHeterozygous => !float.IsNaN(Fraction) && (IsKnown || Distance < End);
}

/// <summary>A sample's ratios, with the allele at each of their probes.</summary>
/// <param name="Arms">Those that are called.</param>
/// <param name="Autosomes">Those that decide the purity and ploidy.</param>
internal sealed record AlleleProfile(Profile Ratios, Allele[] Alleles, Arm[] Arms, Arm[] Autosomes)
{
    private const int FewestHeterozygous = 100;

    /// <summary>A chromosome that has under this share of the others' rate of heterozygous sites has one copy in the normal.</summary>
    private const double HemizygousShare = 0.25;

    public static AlleleProfile Of(RawSample raw, CallSettings settings, Notes notes)
    {
        Profile profile = Profile.Of(raw, settings.Gap, notes);
        Allele[] alleles = Place(raw, profile);
        SexNames sex = SexNames.Of(profile, settings, notes);
        var arms = profile.Arms.ToLookup(arm =>
            sex.KeyOf(arm.Chromosome) is var key && key is "M" or "MT" || (key is "X" or "Y" && settings.Sex != Sex.None) ? key : ""
        );
        Arm[] autosomes = [.. arms[""]],
            x = [.. arms["X"]];
        if (Heterozygous(autosomes) is < FewestHeterozygous and int few)
        {
            throw new InputException(
                raw.File,
                raw.Line,
                $"sample {raw.Name} has {few} heterozygous sites on its autosomes, and at least {FewestHeterozygous} are needed. For ratios alone, use cnloss call."
            );
        }

        bool hasOneX = settings.Sex == Sex.Male || (settings.Sex is null && Rate(x) < HemizygousShare * Rate(autosomes));
        Arm[] leftOut = [.. profile.Arms.Except(autosomes).Except(hasOneX ? [] : x)];
        if (leftOut.Select(arm => arm.Chromosome).Distinct().ToArray() is [_, ..] names)
        {
            string doubt =
                hasOneX && settings.Sex is null && x.Length > 0
                    ? " X has few heterozygous sites; if this is a woman, pass --sex female."
                    : "";
            notes.Note(
                $"{raw.Name}: {string.Join(" and ", names)} {(names.Length == 1 ? "is" : "are")} left out, as a normal cell does not have a pair.{doubt}"
            );
        }

        return new(profile, alleles, [.. profile.Arms.Except(leftOut)], autosomes);

        int Heterozygous(Arm[] some) => some.Sum(arm => Enumerable.Range(arm.First, arm.Count).Count(i => alleles[i].LooksHeterozygous));

        double Rate(Arm[] some) => Heterozygous(some) / (some.Sum(arm => arm.Count) + 1.0);
    }

    /// <summary>Of several fractions at one position, the least is taken, whatever the order of the file.</summary>
    private static Allele[] Place(RawSample raw, Profile profile)
    {
        var alleles = new Allele[profile.Count];
        Array.Fill(alleles, new(float.NaN, false, float.NaN));
        raw.Fractions.Sort();
        int shift = raw.IsZeroBased ? 1 : 0;
        foreach (var chromosome in raw.Fractions.GroupBy(probe => probe.Chromosome))
        {
            Arm[] arms = profile.ArmsOf(Chromosomes.Key(raw.Chromosomes[chromosome.Key]));
            var (at, end) = arms is [] ? (0, 0) : (arms[0].First, arms[^1].First + arms[^1].Count);
            foreach (Probe probe in chromosome)
            {
                while (at < end && profile[at].Start < probe.Start + shift)
                    at++;

                if (at < end && profile[at].Start == probe.Start + shift)
                    alleles[at++] = new(probe.Value, probe.Weight == FractionColumns.Heterozygous, probe.Depth);
            }
        }

        return alleles;
    }
}
