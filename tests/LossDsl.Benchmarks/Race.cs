using System.Diagnostics;

namespace LossDsl.Benchmarks;

/// <summary>Times rivals in turn, round after round, so that a slow spell of the machine hits them all. Each keeps its best.</summary>
internal static class Race
{
    public const int Rounds = 5;

    public static double[] Run(params Func<double>[] rivals)
    {
        double[] best = [.. rivals.Select(_ => double.MaxValue)];
        for (int round = 0; round < Rounds; round++)
        {
            for (int i = 0; i < rivals.Length; i++)
                best[i] = Math.Min(best[i], rivals[i]());
        }

        return best;
    }

    /// <summary>Nanoseconds a site, as the best of some runs: baseline.c times itself the same way, with seven.</summary>
    public static Func<double> PerSite(long sites, Action job, int runs = 7) =>
        () =>
            Enumerable
                .Range(0, runs)
                .Min(_ =>
                {
                    long start = Stopwatch.GetTimestamp();
                    job();
                    return Stopwatch.GetElapsedTime(start).TotalNanoseconds / sites;
                });

    /// <summary>Prints a row of a table: a case, its time, its yardstick's time, and the first over the second.</summary>
    public static void Row(string name, Func<double> ours, string yardstick, Func<double> theirs)
    {
        double[] ns = Run(ours, theirs);
        Console.WriteLine($"| {name} | {ns[0]:F1} | {yardstick} | {ns[1]:F1} | {ns[0] / ns[1]:F2} |");
    }

    public static void Header() => Console.WriteLine("\n| Case | ns a site | Against | ns a site | Cost ratio |\n|---|---|---|---|---|");

    /// <summary>Timing a wrong answer would mean nothing.</summary>
    public static void Agree(string what, Answer ours, Answer theirs)
    {
        if (!(Math.Abs(ours.Value - theirs.Value) <= 1e-9 * Math.Abs(theirs.Value)) || !ours.Path().SequenceEqual(theirs.Path()))
            throw new InvalidOperationException($"{what}: the answers differ ({ours.Value} against {theirs.Value}).");
    }
}
