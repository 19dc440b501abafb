using System.Runtime.InteropServices;

namespace CopyNumber.Input;

/// <summary>Reads a tumour's and its normal's reads at each site, as FACETS' snp-pileup and Sequenza write them.</summary>
internal sealed class ReadCounts
{
    /// <summary>With fewer reads in the normal, neither its genotype nor a ratio to it can be trusted.</summary>
    private const int FewestReads = 20;

    /// <summary>Sites closer than this share their reads, so only the heterozygous ones and the first of the others are kept.</summary>
    private const int Neighbourhood = 250;

    private const int GcGroups = 20;

    private static readonly string[] Pileup = ["chromosome", "position", "file1r", "file1a", "file2r", "file2a"],
        Seqz = ["chromosome", "position", "depthnormal", "depthratio", "bf", "zygositynormal", "goodreads", "gcpercent"];

    private readonly TextTable _table;
    private readonly int[] _at;
    private readonly Chromosomes _chromosomes = new();
    private readonly List<(Probe Ratio, float Fraction, float Reads)> _sites = [];
    private (double Reference, double Other) _normalReads;

    private ReadCounts(TextTable table, int[] columns) => (_table, _at) = (table, columns);

    private bool IsPileup => _at.Length == Pileup.Length;

    /// <summary>Null if the table is of neither kind.</summary>
    public static ReadCounts? Of(TextTable table)
    {
        string[] keys = [.. table.Header.Select(TextTable.Key)];
        if (keys.Contains("file1r") && (keys.Contains("file3r") || !keys.Contains("file2r")))
            throw new InputException(table.Name, table.HeaderLine, "snp-pileup must be run on two files: the normal, and then the tumour.");

        return Array.Find([Pileup, Seqz], names => names.All(keys.Contains)) is { } kind
            ? new(table, [.. kind.Select(name => keys.IndexOf(name))])
            : null;
    }

    /// <summary>Leaves the one sample in the store's slot 0.</summary>
    public (RawSample[] Samples, int[] Slots) Read(string name, ProbeStore store, Notes notes)
    {
        int shallow = 0;
        while (_table.Next())
            shallow += _table.IsSummary(0) || TryAdd() ? 0 : 1;

        if (_sites.Count == 0)
        {
            throw new InputException(
                _table.Name,
                _table.HeaderLine,
                $"no site has a place and at least {FewestReads} reads in the normal."
            );
        }

        Span<(Probe Ratio, float Fraction, float Reads)> sites = CollectionsMarshal.AsSpan(_sites);
        if (!IsPileup)
            CorrectGc();

        // Reads of the reference allele map more readily, which the normal's heterozygous sites measure.
        double centre = Robust.Median(_sites.Count, i => _sites[i].Ratio.Value),
            bias = IsPileup && _normalReads.Other > 0 ? _normalReads.Reference / _normalReads.Other : 1;
        sites.Sort((a, b) => a.Ratio.CompareTo(b.Ratio));
        var (kept, last) = (0, default(Probe?));
        foreach (var (ratio, fraction, reads) in sites)
        {
            if (reads == 0 && last is { } before && before.Chromosome == ratio.Chromosome && ratio.Start - before.Start < Neighbourhood)
                continue;

            (kept, last) = (kept + 1, ratio);
            store.TryAdd(0, ratio with { Value = (float)(ratio.Value - centre), Depth = float.NaN });
            if (reads > 0)
            {
                store.TryAdd(
                    ProbeReader.Fractions(0),
                    ratio with
                    {
                        Value = (float)(bias * fraction / (bias * fraction + 1 - fraction)),
                        Depth = reads,
                    }
                );
            }
        }

        notes.Note(
            $"{_table.Name}: read as {(IsPileup ? "snp-pileup counts, with File1 as the normal" : "Sequenza's seqz, corrected for GC")}. {kept:N0} sites are used; "
                + $"{shallow:N0} lack a place or {FewestReads} reads in the normal, and {sites.Length - kept:N0} share their reads with a neighbour."
        );
        return (
            [
                new(
                    _table.Name,
                    _table.HeaderLine,
                    name,
                    _chromosomes.Names,
                    [
                        [],
                    ],
                    new(Scale.Log2, double.NaN),
                    false,
                    []
                )
                {
                    IsArray = false,
                },
            ],
            [0]
        );
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryAdd()
    {
        ReadOnlySpan<char> chromosome = _table.Label(_at[0]);
        var (normal, ratio, fraction, reads, gc) = IsPileup ? PileupRow() : SeqzRow();
        if (
            _table.Whole(_at[1]) is not { } position
            || (!_chromosomes.IsLatest(chromosome) && Numbers.IsMissing(chromosome))
            || !(normal >= FewestReads && ratio >= 0)
        )
        {
            return false;
        }

        if (position >= int.MaxValue || _sites.Count == ProbeStore.MostProbes || _chromosomes.IndexOf(chromosome) is not { } index)
            throw _table.Error("there are too many sites or chromosomes, or the position is too great.");

        // Half a read keeps the logarithm finite. Until the ratios are stored, a probe's depth holds its GC content.
        float log = (float)Math.Log2((ratio * normal + 0.5) / (normal + 0.5));
        _sites.Add(
            (
                new(index, (int)position, (int)position, log, FractionColumns.Heterozygous, (float)gc, Genes: 0),
                (float)fraction,
                fraction >= 0 && reads > 0 ? (float)reads : 0
            )
        );
        return true;
    }

    /// <summary>The fraction is NaN unless the normal is heterozygous.</summary>
    private (double Normal, double Ratio, double Fraction, double Reads, double Gc) PileupRow()
    {
        var (reference, other, tumourReference, tumourOther) = (Count(2), Count(3), Count(4), Count(5));
        var (normal, tumour) = (reference + other, tumourReference + tumourOther);
        bool isHeterozygous = normal >= FewestReads && other > 0.25 * normal && other < 0.75 * normal;
        _normalReads = isHeterozygous ? (_normalReads.Reference + reference, _normalReads.Other + other) : _normalReads;
        return (normal, tumour / normal, isHeterozygous ? tumourOther / tumour : double.NaN, tumour, 0);

        double Count(int column) => _table.Whole(_at[column]) ?? double.NaN;
    }

    private (double Normal, double Ratio, double Fraction, double Reads, double Gc) SeqzRow() =>
        (
            _table.Real(_at[2]),
            _table.Real(_at[3]) is var ratio && ratio is < 0 or double.PositiveInfinity
                ? throw _table.BadCell(_at[3], "a ratio of zero or more")
                : ratio,
            _table[_at[5]] switch
            {
                var cell when cell.Equals("het", StringComparison.OrdinalIgnoreCase) => FractionColumns.Fraction(_table, _at[4]),
                var cell when cell.Equals("hom", StringComparison.OrdinalIgnoreCase) || Numbers.IsMissing(cell) => double.NaN,
                _ => throw _table.BadCell(_at[5], "het or hom"),
            },
            _table.Real(_at[6]),
            _table.Real(_at[7])
        );

    /// <summary>Takes off each site the median ratio of the sites that have about as much GC.</summary>
    private void CorrectGc()
    {
        float[] contents = [.. _sites.Select(site => site.Ratio.Depth).Order()],
            cuts =
            [.. Enumerable.Range(1, GcGroups - 1).Select(group => contents[(int)((long)group * contents.Length / GcGroups)]).Distinct()];
        foreach (var group in Enumerable.Range(0, _sites.Count).GroupBy(i => cuts.Count(cut => cut <= _sites[i].Ratio.Depth)))
        {
            int[] members = [.. group];
            float median = (float)Robust.Median(members.Length, i => _sites[members[i]].Ratio.Value);
            foreach (int i in members)
                _sites[i] = _sites[i] with { Ratio = _sites[i].Ratio with { Value = _sites[i].Ratio.Value - median } };
        }
    }
}
