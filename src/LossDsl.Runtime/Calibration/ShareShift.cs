using System.Numerics.Tensors;
using MathNet.Numerics.LinearAlgebra;

namespace LossDsl.Calibration;

/// <summary>
/// Moves a chain to data whose states come in other shares. Every transition into a state gets one factor, and the factors are found so
/// that the time spent in each state changes as its share does. A commoner state then both starts more often and lasts longer.
/// </summary>
internal static class ShareShift
{
    /// <summary>Time is counted over sequences of about this many sites, so that a state that is never entered again has some.</summary>
    private const double Horizon = 1000;

    /// <summary>The time in a state grows as its factor to a power from 1 to 2, so steps of this power converge.</summary>
    private const double Damping = 0.4;

    private const int Rounds = 40;

    /// <summary>
    /// The labels' shares, with two usual segments more of each state. A model does not take a state seen once to be as rare as that.
    /// </summary>
    public static double[] Of(LabelCounts counts)
    {
        double extra = 2.0 * counts.Sites.Sum() / counts.Segments.Sum();
        return [.. counts.Sites.Select(sites => (sites + extra) / (counts.Sites.Sum() + extra * counts.Sites.Length))];
    }

    /// <param name="chain">As it is.</param>
    /// <param name="ratios">By state, its new share over its old one.</param>
    public static MarkovChain Apply(MarkovChain chain, double[] ratios)
    {
        double[] initial = Weighted(chain.Initial, ratios),
            goal = Weighted(Occupancy(chain.Initial, chain.Transitions), ratios),
            factors = [.. ratios.Select(_ => 1.0)],
            transitions = chain.Transitions;

        // Forbidden transitions can put the goal out of reach, and the factors must not run away after it.
        double widest = ratios.Max() / ratios.Min();
        for (int round = 0; round < Rounds; round++)
        {
            double[] spent = Occupancy(initial, transitions);
            for (int k = 0; k < factors.Length; k++)
            {
                factors[k] =
                    goal[k] > 0 && spent[k] > 0 ? Math.Clamp(factors[k] * Math.Pow(goal[k] / spent[k], Damping), 1 / widest, widest) : 1;
            }

            transitions = [.. chain.Transitions.Chunk(chain.States).SelectMany(row => Weighted(row, factors))];
        }

        return chain.With(initial, transitions);
    }

    private static double[] Weighted(double[] probabilities, double[] factors)
    {
        var weighted = new double[probabilities.Length];
        TensorPrimitives.Multiply<double>(probabilities, factors, weighted);
        Shares.Normalize(weighted, weighted);
        return weighted;
    }

    private static double[] Occupancy(double[] initial, double[] transitions) =>
        [
            .. Matrix<double>
                .Build.Dense(initial.Length, initial.Length, (to, from) =>
                    (to == from ? 1 : 0) - (1 - 1 / Horizon) * transitions[from * initial.Length + to]
                )
                .Solve(CreateVector.DenseOfArray(initial) / Horizon),
        ];
}
