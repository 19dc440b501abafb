using System.Numerics.Tensors;
using LossDsl.Kernels;

namespace LossDsl;

/// <summary>
/// Scores that need not be probabilities, as a chain whose steps are the pairs' scores and whose likelihoods are the sites'.
/// </summary>
internal static class LogPotentials
{
    /// <summary>A pair that lies further below the best would lose digits in a plain matrix.</summary>
    private const double Deepest = 600;

    public static (ChainMessages Messages, double LogPartition) Normalize(
        CompiledSpace space,
        ReadOnlySpan<double> sites,
        ReadOnlySpan<double> pairs,
        ImmutableArray<int> lengths
    )
    {
        var (states, cells, ranges) = (space.Count, space.Count * space.Count, SequenceLengths.Ranges(lengths).ToArray());
        var (boundaries, isShared) = (sites.Length / states - ranges.Length, pairs.Length == cells);
        if (!isShared)
        {
            Check.Length(
                pairs.Length,
                (long)boundaries * cells,
                Invariant($"{cells} for each pair of neighbours, or {cells} for all"),
                nameof(pairs)
            );
        }

        CheckScores(sites, states, nameof(sites));
        CheckScores(pairs, cells, nameof(pairs));
        ClassifierScores.RefuseAsLogs(new(sites, states), states, nameof(sites));
        var (costs, removed) = (new double[Check.TableSize(isShared ? 1 : sites.Length / states, cells, "A table of pair scores")], 0.0);
        foreach (int site in isShared ? [0] : ranges.SelectMany(range => Enumerable.Range(range.Start, range.End - range.Start - 1)))
        {
            Span<double> matrix = costs.AsSpan(site * cells, cells);
            for (int cell = 0; cell < cells; cell++)
                matrix[cell] = space.Allowed[cell] ? pairs[cell] : double.NegativeInfinity;

            removed += isShared
                ? (Logs.SubtractTops(matrix, cells) + SubtractGreatestRow(matrix, states)) * boundaries
                : Logs.SubtractTops(matrix, cells);
            TensorPrimitives.Negate(matrix, matrix);
            pairs = pairs[cells..];
        }

        MarkovChain chain = ChainOf(space, costs);
        var messages = new ChainMessages(chain, sites.Length / states);
        double rest = messages.Fill(new SuppliedLogLikelihoods(space.Names), new(sites) { Lengths = lengths.AsSpan() }, RunOptions.Default);
        return (messages, removed + (rest - ranges.Length * Math.Log(chain.Initial.Max())));
    }

    /// <summary>
    /// A sweep takes a plain matrix after a sequence's last site too, so the cost of ending takes its rows' sums out again.
    /// </summary>
    private static MarkovChain ChainOf(CompiledSpace space, double[] costs)
    {
        double[] matrix = costs.Length == space.Allowed.Length ? [.. costs.Select(cost => Math.Exp(-cost))] : [],
            sums = [.. matrix.Chunk(space.Count).Select(row => row.Sum())];
        bool isPlain = sums is not [] && !sums.Contains(0) && costs.All(cost => cost is < Deepest or double.PositiveInfinity);
        return new(
            space,
            MarkovChain.Uniform(space),
            MarkovChain.Even(space),
            _ => isPlain ? new TransitionOperator(space, matrix) : new BoundaryPotentials(space, costs)
        )
        {
            EndCosts = isPlain ? [.. sums.Select((sum, k) => Math.Log(sum) + (space.EndCosts?[k] ?? 0))] : space.EndCosts,
        };
    }

    /// <summary>Lowers scores whose top is 0 until no row's exponentials add up to more than 1, and returns by how much.</summary>
    private static double SubtractGreatestRow(Span<double> scores, int states)
    {
        double excess = Math.Log(Math.Max(1, scores.ToArray().Chunk(states).Max(row => row.Sum(Math.Exp))));
        TensorPrimitives.Subtract(scores, excess, scores);
        return excess;
    }

    private static void CheckScores(ReadOnlySpan<double> scores, int width, string argument)
    {
        for (int i = scores.IsEmpty || TensorPrimitives.Max(scores) < double.PositiveInfinity ? scores.Length : 0; i < scores.Length; i++)
        {
            if (!(scores[i] < double.PositiveInfinity))
            {
                throw new ArgumentException(
                    Invariant($"{argument} is {scores[i]} in row {i / width}, column {i % width}, but must be finite or minus infinity."),
                    argument
                );
            }
        }
    }
}
