using System.Buffers;

namespace LossDsl;

// EM shares a state's sites among its components by likelihood. That can neither part equal components nor bring back one that lies far
// from the data, so the first step also shares them by rank, and uses those sums for a state that starts in either way.
internal sealed partial class MixtureEmission
{
    /// <summary>A component with less than this share of a state's sites keeps its parameters, which would leap to a single site.</summary>
    private const double LeastShare = 1e-12;

    /// <summary>A component is stranded if its weight promises it some sites, and it gets a tiny part of them.</summary>
    private const double SomeSites = 10,
        TinyPart = 1e-3;

    /// <summary>Shared by rank, a site counts this much for the other components too, so that none starts too narrow to move.</summary>
    private const double Leak = 0.05;

    /// <summary>By likelihood and then by rank: the weight that each component got, and then each one's own sums.</summary>
    public override int StatisticCount { get; }

    private int ByRank => StatisticCount / 2;

    public override void Accumulate(Series series, int start, ReadOnlySpan<double> weights, Span<double> statistics)
    {
        int count = Components.Length;
        double[] terms = RentTerms(series, start, weights.Length),
            shares = ArrayPool<double>.Shared.Rent(weights.Length * count);
        for (int i = 0; i < weights.Length; i++)
        {
            double total = LogSum(terms.AsSpan(i * count, count));
            bool counts = double.IsFinite(total) && !IsMissing(series, start + i / StateCount);
            for (int c = 0; c < count; c++)
                shares[c * weights.Length + i] = counts ? weights[i] * Math.Exp(terms[i * count + c] - total) : 0;
        }

        Gather(series, start, shares.AsSpan(0, weights.Length * count), statistics);
        if (_isStart)
        {
            for (int k = 0; k < StateCount; k++)
                ShareByRank(series, start, k, weights, terms, shares);

            Gather(series, start, shares.AsSpan(0, weights.Length * count), statistics[ByRank..]);
        }

        ArrayPool<double>.Shared.Return(terms);
        ArrayPool<double>.Shared.Return(shares);
    }

    public override void Maximize(ReadOnlySpan<double> statistics, Span<double> parameters, FitLimits limits)
    {
        int count = Components.Length,
            width = ParameterNames.Length;
        double[][] sums =
        [
            .. statistics.ToArray().Chunk(StatisticCount).Select((row, k) => _isStart && IsStuck(k, row) ? row[ByRank..] : row),
        ];
        for (int c = 0, firstSum = count, firstParameter = 0; c < count; c++)
        {
            ParametricEmission component = Components[c];
            Range columns = firstSum..(firstSum += component.StatisticCount);
            double[] own = [.. component.Parameters];
            component.Maximize(
                [.. sums.SelectMany(row => row[c] > LeastShare * row[..count].Sum() ? row[columns] : new double[component.StatisticCount])],
                own,
                LimitsOfComponent(limits, Prefix(c))
            );
            int size = component.ParameterNames.Length;
            for (int k = 0; k < StateCount; k++)
                own.AsSpan(k * size, size).CopyTo(parameters[(k * width + firstParameter)..]);

            firstParameter += size;
        }

        for (int k = 0; k < StateCount; k++)
        {
            double[] padded = [.. Row(_choice, k).Select((weight, c) => weight > 0 ? sums[k][c] + limits.Pseudocount : 0)];
            double total = padded.Sum();
            for (int c = 0; c < count && total > 0; c++)
                parameters[(k + 1) * width - count + c] = padded[c] / total;
        }
    }

    /// <summary>A state in which a component has no weight takes its whole share out of that component's count.</summary>
    public override int FreeParameterCount(FitLimits limits)
    {
        int total = limits.IsFixed("weight") ? 0 : Weights.Count(weight => weight > 0) - StateCount;
        for (int c = 0; c < Components.Length; c++)
        {
            int free = Components[c].FreeParameterCount(LimitsOfComponent(limits, Prefix(c))),
                unused = Enumerable.Range(0, StateCount).Count(k => Row(_choice, k)[c] == 0);
            total += unused == StateCount ? 0 : free - unused * (free / StateCount);
        }

        return total;
    }

    public override IEnumerable<double[]>? FreeDirections(FitLimits limits)
    {
        var parts = Components.Select((component, c) => (component, LimitsOfComponent(limits, Prefix(c))));
        return DirectionsOfComponents(limits.IsFixed("weight") ? parts : parts.Append((_choice, LimitsOfComponent(limits, "weight."))));
    }

    public override double LogPrior(FitLimits limits) =>
        (limits.IsFixed("weight") ? 0 : limits.Pseudocount * _logWeights.Where(double.IsFinite).Sum())
        + Components.Select((component, c) => component.LogPrior(LimitsOfComponent(limits, Prefix(c)))).Sum();

    /// <summary>A number from 0 to 1 that looks unrelated to the value.</summary>
    private static double Scramble(double value) =>
        unchecked(BitConverter.DoubleToUInt64Bits(value) % 1_000_003 * 0x9E3779B97F4A7C15) / (double)ulong.MaxValue;

    private bool IsStuck(int state, double[] sums)
    {
        ImmutableArray<double> weights = Row(_choice, state);
        int[] used = [.. Enumerable.Range(0, weights.Length).Where(c => weights[c] > 0)];
        double total = used.Sum(c => sums[c]);
        return used.Any(c => weights[c] * total >= SomeSites && sums[c] < TinyPart * weights[c] * total)
            || used.Any(c => used.Any(other => other < c && Row(Components[c], state).SequenceEqual(Row(Components[other], state))));
    }

    /// <summary>Adds to the sums what each component gets. The shares are by component, site and state.</summary>
    private void Gather(Series series, int start, ReadOnlySpan<double> shares, Span<double> statistics)
    {
        int cells = shares.Length / Components.Length;
        for (int c = 0, first = Components.Length; c < Components.Length; first += Components[c++].StatisticCount)
        {
            int size = Components[c].StatisticCount;
            ReadOnlySpan<double> own = shares.Slice(c * cells, cells);
            var sums = new double[StateCount * size];
            Components[c].Accumulate(series, start, own, sums);
            for (int i = 0; i < sums.Length; i++)
                statistics[i / size * StatisticCount + first + i % size] += sums[i];

            for (int i = 0; i < cells; i++)
                statistics[i % StateCount * StatisticCount + c] += own[i];
        }
    }

    /// <summary>
    /// Gives a state's lowest values to its first component, and so on up, in proportion to the weights. A site whose first number is
    /// missing, or that its component rules out, keeps the shares that it has.
    /// </summary>
    private void ShareByRank(Series series, int start, int state, ReadOnlySpan<double> weights, double[] terms, double[] shares)
    {
        int count = Components.Length;
        var seen = new List<(double Value, int Cell, double Weight)>();
        for (int i = state, site = start; i < weights.Length; i += StateCount, site++)
        {
            if (weights[i] > 0 && !double.IsNaN(series[site]))
                seen.Add((series[site], i, weights[i]));
        }

        seen.Sort();
        ImmutableArray<double> prior = Row(_choice, state);
        var (below, total) = (0.0, seen.Sum(site => site.Weight));
        foreach (var (value, cell, weight) in seen)
        {
            // A site lies anywhere within its own weight, or sequences of one site would all go to the same component.
            double rank = (below + weight * Scramble(value)) / total;
            below += weight;
            int chosen = 0;
            while (chosen < count - 1 && rank >= prior[chosen])
                rank -= prior[chosen++];

            for (int c = 0; c < count && double.IsFinite(terms[cell * count + chosen]); c++)
            {
                double leak = double.IsFinite(terms[cell * count + c]) ? Leak * prior[c] : 0;
                shares[c * weights.Length + cell] = weight * (leak + (c == chosen ? 1 - Leak : 0));
            }
        }
    }
}
