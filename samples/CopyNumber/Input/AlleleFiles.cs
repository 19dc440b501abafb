using System.Text.RegularExpressions;

namespace CopyNumber.Input;

/// <summary>The inputs of <c>cnloss alleles</c>. As for ASCAT, ratios and fractions may come in two tables with the same probes and samples.</summary>
/// <param name="Given">The files without an option.</param>
/// <param name="Fractions">The table that goes with the only one of those.</param>
/// <param name="Normals">The matched normals' fractions, with the samples in the same order.</param>
internal sealed partial record AlleleFiles(string[] Given, string? Fractions, string? Normals)
{
    public IEnumerable<string> All => Given.Append(Fractions).Append(Normals).OfType<string>();

    /// <summary>The files that have ratios.</summary>
    public string[] Leads()
    {
        string[] leads = [.. Given.Where(file => !Given.Any(other => PartnerOf(other) == file))];
        return leads.Length > 1 && (Fractions ?? Normals) is not null
            ? throw new UsageException(
                $"{(Fractions is null ? "--normal-baf" : "--baf")} goes with one table of ratios, but there are {leads.Length}."
            )
            : leads;
    }

    public IEnumerable<RawSample> Read(string lead, ReadSettings settings, Notes notes)
    {
        string? partner = Fractions ?? PartnerOf(lead);
        var samples = ProbeReader.Read(
            lead,
            settings with
            {
                Content = partner is null ? Content.RatiosAndFractions : Content.Ratios,
            },
            notes
        );
        ReadSettings fractions = settings with
        {
            Content = Content.Fractions,
            ValueColumn = settings.FractionColumn ?? settings.ValueColumn,
        };
        if (partner is not null)
            samples = Joined(samples, ProbeReader.Read(partner, fractions, notes), byName: true, (_, other) => other);

        if (Normals is not null)
            samples = Joined(samples, ProbeReader.Read(Normals, fractions, notes), byName: false, Genotyped);

        return samples;
    }

    [GeneratedRegex("log2?_?r(?:atio)?|lrr", RegexOptions.IgnoreCase | RegexOptions.RightToLeft)]
    private static partial Regex RatioWord();

    private static List<Probe> Genotyped(RawSample sample, List<Probe> normal)
    {
        Dictionary<(int, int), float> known = [];
        normal.ForEach(probe => known.TryAdd((probe.Chromosome, probe.Start), FractionColumns.GenotypeOf(probe.Value)));
        return
        [
            .. sample
                .Fractions.Select(probe => probe with { Weight = known.GetValueOrDefault((probe.Chromosome, probe.Start), probe.Weight) })
                .Where(probe => probe.Weight != FractionColumns.Homozygous),
        ];
    }

    /// <summary>Gives each sample the fractions that are made of its counterpart's, once those have the sample's chromosome numbers.</summary>
    private static RawSample[] Joined(
        IEnumerable<RawSample> leads,
        IEnumerable<RawSample> partners,
        bool byName,
        Func<RawSample, List<Probe>, List<Probe>> fractions
    )
    {
        RawSample[] samples = [.. leads],
            others = [.. partners];
        var (first, other) = (samples[0], others[0]);
        string[] keys = [.. first.Chromosomes.Select(Chromosomes.Key)];
        int[] numbers = [.. other.Chromosomes.Select(name => keys.IndexOf(Chromosomes.Key(name)))];
        if (first.Places != other.Places || numbers.Contains(-1) || numbers.Length != keys.Length)
        {
            string how =
                first.Places.Count == other.Places.Count
                    ? "some have other chromosomes or positions"
                    : $"it has {other.Places.Count:N0}, against {first.Places.Count:N0}";
            throw new InputException(other.File, other.Line, $"its probes do not match those of {first.File}: {how}.");
        }

        bool areSameNames = samples.Select(sample => sample.Name).Order().SequenceEqual(others.Select(sample => sample.Name).Order());
        if (samples.Length != others.Length || (byName && !areSameNames && samples.Length > 1))
        {
            throw new InputException(
                other.File,
                other.Line,
                $"its samples are {Notes.List(others, sample => sample.Name, 4)}, but those of {first.File} are {Notes.List(samples, sample => sample.Name, 4)}."
            );
        }

        return
        [
            .. samples.Select(
                (sample, index) =>
                {
                    RawSample match =
                        areSameNames && samples.DistinctBy(any => any.Name).Count() == samples.Length
                            ? others.First(any => any.Name == sample.Name)
                            : others[index];
                    return sample with
                    {
                        Fractions = fractions(
                            sample,
                            [
                                .. match.Probes.Select(probe =>
                                    probe with
                                    {
                                        Chromosome = numbers[probe.Chromosome],
                                        Weight = FractionColumns.Unknown,
                                    }
                                ),
                            ]
                        ),
                    };
                }
            ),
        ];
    }

    /// <summary>The given file whose name has BAF where this one's has LogR.</summary>
    private string? PartnerOf(string file) =>
        RatioWord().Match(file) is { Success: true } word && word.Index >= file.Length - Path.GetFileName(file).Length
            ? Array.Find(
                Given,
                other => other.Equals(file[..word.Index] + "baf" + file[(word.Index + word.Length)..], StringComparison.OrdinalIgnoreCase)
            )
            : null;
}
