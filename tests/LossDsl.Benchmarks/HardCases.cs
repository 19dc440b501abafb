using static LossDsl.Benchmarks.PeerComparison;

namespace LossDsl.Benchmarks;

/// <summary>Threads, short sequences, chains that defeat chunking, and structure that the kernels can use.</summary>
internal static class HardCases
{
    public static void Run(string baselineSource)
    {
        Subject four = Subject.Of(4);
        double[] y = four.Simulate(Sites),
            million = four.Simulate(1_000_000);
        int[] hundreds = [.. Enumerable.Repeat(100, 10_000)];
        using var baseline = new Baseline(baselineSource, 4, y);
        Func<double> Time(Subject subject, double[] values) => Race.PerSite(values.Length, () => subject.Decode(values));
        void AgainstC(string name, Subject subject)
        {
            Race.Agree(name, subject.Decode(y), subject.Decode(y, threads: 2));
            Race.Row(name, Time(subject, y), "baseline.c", () => baseline.Run().MarkovLoss);
        }

        Race.Header();
        Race.Agree("threads", four.Decode(y), four.Decode(y, threads: 2));
        Race.Row("One thread", Time(four, y), "two threads", Race.PerSite(Sites, () => four.Decode(y, threads: 2)));
        Race.Row(
            "10,000 sequences of 100 sites",
            Race.PerSite(million.Length, () => four.Decode(million, lengths: hundreds)),
            "one sequence",
            Time(four, million)
        );
        AgainstC("Never forgets: changes of 1e-9, sd 300", four.With(FourStates.Sticky(1 - 1e-9), Emissions.Gaussian(four.Means, 300)));
        AgainstC("Never forgets and leaves the range of doubles: no changes", four.With(FourStates.Sticky(1)));
        AgainstC(
            "The same with one-way changes",
            four.With(
                four.Matrix(
                    (j, k) =>
                        k == j ? 1
                        : k == j + 1 ? 0.01
                        : 0
                )
            )
        );
        Race.Row(
            "Likelihoods near 1e-310",
            Time(four.With(emission: Emissions.Gaussian(four.Means, 0.0265)), [.. y.Select(value => Math.Round(Math.Clamp(value, -1, 2)))]),
            "ordinary data",
            Time(four, y)
        );
        Race.Row(
            "A tenth of the sites missing",
            Time(four, [.. y.Select((value, site) => site % 10 == 0 ? double.NaN : value)]),
            "none missing",
            Time(four, y)
        );

        Subject nineteen = Subject.Of(19);
        double[] wide = nineteen.Simulate(Sites);
        Race.Row("S = 19, sticky matrix", Time(nineteen.With(NineteenStates.Sticky(0.99)), wide), "dense matrix", Time(nineteen, wide));
        Subject Student(double freedom) =>
            nineteen.With(NineteenStates.Sticky(0.99), Emissions.StudentT(nineteen.Means, Subject.Sd, freedom));
        Race.Row("S = 19, Student-t with 4 degrees", Time(Student(4), wide), "4.5 degrees", Time(Student(4.5), wide));
    }
}
