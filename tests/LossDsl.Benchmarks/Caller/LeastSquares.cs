using CopyNumber.Input;

namespace LossDsl.Benchmarks;

/// <summary>The peer that needs no model: least squares with a penalty for each breakpoint, over levels 0.04 apart.</summary>
internal static class LeastSquares
{
    /// <param name="factor">The penalty is this × sd² × the logarithm of the chromosome's probes.</param>
    public static IEnumerable<(string Chromosome, int Start, int End)> Segment(Profile profile, double factor)
    {
        double sd = CopyNumber.Robust.Median(profile.Count - 1, i => Math.Abs(profile[i + 1].Value - profile[i].Value)) / 0.954;
        return profile
            .Arms.GroupBy(arm => arm.Chromosome)
            .SelectMany(arms =>
            {
                Probe[] probes = profile[arms.First() with { Count = arms.Sum(arm => arm.Count) }].ToArray();
                return Runs([.. probes.Select(probe => (double)probe.Value)], factor * sd * sd * Math.Log(probes.Length))
                    .Select(run => (arms.Key, probes[run.First].Start, probes[run.Last].End));
            });
    }

    private static Stack<(int First, int Last)> Runs(double[] values, double penalty)
    {
        double lowest = values.Min(),
            best = 0;
        var costs = new double[(int)((values.Max() - lowest) / 0.04) + 2];
        int[] since = new int[costs.Length],
            starts = new int[values.Length];
        for (int i = 0; i < values.Length; i++)
        {
            double fresh = best + penalty;
            best = double.PositiveInfinity;
            for (int k = 0; k < costs.Length; k++)
            {
                if (fresh < costs[k])
                    (costs[k], since[k]) = (fresh, i);

                double error = values[i] - lowest - 0.04 * k;
                if ((costs[k] += error * error) < best)
                    (best, starts[i]) = (costs[k], since[k]);
            }
        }

        var runs = new Stack<(int, int)>();
        for (int last = values.Length - 1; last >= 0; last = starts[last] - 1)
            runs.Push((starts[last], last));

        return runs;
    }
}
