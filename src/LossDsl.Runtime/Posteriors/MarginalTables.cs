using System.Numerics.Tensors;
using LossDsl.Kernels;

namespace LossDsl;

/// <summary>Site and pair probabilities while they are being filled in.</summary>
internal sealed class MarginalTables
{
    private readonly int _states;

    public MarginalTables(int states, ImmutableArray<int> lengths)
    {
        (_states, Lengths) = (states, lengths);
        Length = SequenceLengths.Total(lengths.AsSpan(), nameof(lengths));
        Pairs = new double[Check.TableSize(Length, states * states, "A table of pair probabilities")];
        Sites = new double[Length * states];
    }

    public ImmutableArray<int> Lengths { get; }

    public int Length { get; }

    public double[] Sites { get; }

    public double[] Pairs { get; }

    /// <summary>The sites that have a successor in their sequence.</summary>
    public IEnumerable<int> Boundaries =>
        SequenceLengths.Ranges(Lengths).SelectMany(range => Enumerable.Range(range.Start, range.End - range.Start - 1));

    /// <summary>Copies a caller's marginals, which have a pair row for each boundary only, and checks that they describe one distribution.</summary>
    public static MarginalTables Checked(
        CompiledSpace space,
        ReadOnlySpan<double> sites,
        ReadOnlySpan<double> pairs,
        ReadOnlySpan<int> lengths
    )
    {
        int states = space.Count,
            cells = states * states,
            count = Check.Rows(sites.Length, states, nameof(sites));
        SequenceLengths.Validate(lengths, count, nameof(lengths));
        var tables = new MarginalTables(states, lengths.IsEmpty ? [count] : [.. lengths]);
        Check.Length(
            pairs.Length,
            (long)tables.Boundaries.Count() * cells,
            Invariant($"{states} x {states} for each pair of neighbours"),
            nameof(pairs)
        );
        sites.CopyTo(tables.Sites);
        for (int site = 0; site < tables.Length; site++)
        {
            Span<double> row = tables.Site(site);
            if (!(TensorPrimitives.Min<double>(row) >= 0 && TensorPrimitives.Sum<double>(row) == 1))
                Check.Distribution(row, space.Names, Invariant($"sites at site {site}"), nameof(sites));
        }

        foreach (int site in tables.Boundaries)
        {
            pairs[..cells].CopyTo(tables.Pair(site));
            pairs = pairs[cells..];
            tables.CheckPair(space, site);
        }

        return tables;
    }

    public Span<double> Site(int site) => Sites.AsSpan(site * _states, _states);

    public Span<double> Pair(int site) => Pairs.AsSpan(site * _states * _states, _states * _states);

    private void CheckPair(CompiledSpace space, int site)
    {
        Span<double> pair = Pair(site);
        for (int j = 0; j < _states; j++)
        {
            double leaving = 0,
                entering = 0;
            for (int k = 0; k < _states; k++)
            {
                double probability = pair[j * _states + k];
                (leaving, entering) = (leaving + probability, entering + pair[k * _states + j]);
                if (!(probability >= 0))
                {
                    throw new ArgumentException(
                        Invariant($"pairs at site {site} gives {space.Names[j]} to {space.Names[k]} the probability {probability}."),
                        "pairs"
                    );
                }

                if (probability > 0 && !space.Allowed[j * _states + k])
                    throw space.ForbiddenAt(site, Lengths, j, k, "pairs");
            }

            Agree(leaving, site, "from");
            Agree(entering, site + 1, "into");

            void Agree(double sum, int at, string direction)
            {
                if (!(Math.Abs(sum - Site(at)[j]) <= Check.SumTolerance))
                {
                    throw new ArgumentException(
                        Invariant(
                            $"pairs at site {site} sums to {sum:G8} {direction} {space.Names[j]}, but sites gives it {Site(at)[j]:G8} at site {at}."
                        ),
                        "pairs"
                    );
                }
            }
        }
    }
}
