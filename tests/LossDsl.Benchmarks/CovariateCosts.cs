using MathNet.Numerics.Distributions;
using static LossDsl.Benchmarks.PeerComparison;

namespace LossDsl.Benchmarks;

/// <summary>Four states whose every change depends on two covariates, against the same job without them.</summary>
internal static class CovariateCosts
{
    public static void Run()
    {
        var (plain, loss, random) = (new Subject<FourStates, Four, FourLoss>().Model, new FourLoss(), new Random(1));
        var model = plain.WithCovariates("tide", "heat");
        foreach (var (from, to) in FourStates.States.SelectMany(from => FourStates.States.Remove(from).Select(to => (from, to))))
            model = model.WithEffect(from, to, "tide", random.NextDouble() - 0.5).WithEffect(from, to, "heat", random.NextDouble() - 0.5);

        double[] z = [.. Normal.Samples(random, 0, 1).Take(2 * Sites)],
            y = model.Simulate(z, random).Values;
        Observations First(int sites) => new(y.AsSpan(0, sites)) { Covariates = z.AsSpan(0, 2 * sites) };
        void Row(string name, Action with, Action without) =>
            Race.Row(name, Race.PerSite(Sites, with, runs: 2), "no covariates", Race.PerSite(Sites, without, runs: 2));

        Race.Header();
        Row("Decode", () => loss.Decode(model, First(Sites)), () => loss.Decode(plain, y));
        Row("Viterbi", () => model.Viterbi(First(Sites)), () => plain.Viterbi(y));
        Row("The log-likelihood", () => model.LogLikelihood(First(Sites)), () => plain.LogLikelihood(y));
        var few = new FitOptions { MaxIterations = 5, MinGain = 0 };
        Row("Five EM steps", () => model.Fit(First(Sites), few), () => plain.Fit(y, few));

        double Bytes(Func<DecodeOptions<Four>, object> decode)
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            decode(new() { Workspace = new() });
            return (GC.GetAllocatedBytesForCurrentThread() - before) / (double)Sites;
        }

        Console.WriteLine(
            $"\nIn a new workspace, a decode allocates {Bytes(options => loss.Decode(model, First(Sites), options)):F1} bytes a site, "
                + $"and {Bytes(options => loss.Decode(plain, y, options)):F1} without covariates. A matrix has 128."
        );
    }
}
