namespace LossDsl.Benchmarks;

/// <summary>Decode and Viterbi against baseline.c and against our own looped kernels, on the same input.</summary>
internal static class PeerComparison
{
    public const int Sites = Subject.Sites;

    public static void Run(string baselineSource, int[] sizes)
    {
        Console.WriteLine(
            "| S | Decode | looped | C Markov loss | C / ours | Viterbi | looped | C Viterbi | C / ours | C Viterbi / Decode |"
        );
        Console.WriteLine("|---|---|---|---|---|---|---|---|---|---|");
        foreach (int states in sizes)
        {
            Subject ours = Subject.Of(states),
                looped = ours.Looped;
            double[] y = ours.Simulate(Sites);
            using var baseline = new Baseline(baselineSource, states, y);
            var last = baseline.Run();
            Race.Agree("baseline.c", ours.Decode(y), last.Answer);
            Race.Agree("looped", ours.Decode(y), looped.Decode(y));
            Race.Agree("looped Viterbi", ours.Viterbi(y), looped.Viterbi(y));
            double[] ns = Race.Run(
                Race.PerSite(Sites, () => ours.Decode(y)),
                Race.PerSite(Sites, () => looped.Decode(y)),
                () => (last = baseline.Run()).MarkovLoss,
                Race.PerSite(Sites, () => ours.Viterbi(y)),
                Race.PerSite(Sites, () => looped.Viterbi(y)),
                () => last.Viterbi
            );
            Console.WriteLine(
                $"| {states} | {ns[0]:F1} | {ns[1]:F1} | {ns[2]:F1} | {ns[2] / ns[0]:F2} | {ns[3]:F1} | {ns[4]:F1} | {ns[5]:F1} | {ns[5] / ns[3]:F2} | {ns[5] / ns[0]:F2} |"
            );
        }
    }

    /// <summary>Pomegranate has no Markov loss, so it is timed on the posterior alone, which is the lesser job.</summary>
    public static void Pomegranate(string baselineSource)
    {
        var ours = new Subject<FourStates, Four, FourLoss>();
        double[] y = ours.Simulate(Sites);
        using var baseline = new Baseline(baselineSource, 4, y);
        double logLikelihood = ours.Model.Posterior(y).LogLikelihood;
        Race.Header();
        Race.Row("Decode, S = 4", Race.PerSite(Sites, () => ours.Decode(y)), "pomegranate's posterior", () =>
        {
            double[] printed =
            [
                .. Shell
                    .Run("/usr/bin/python3", Path.Combine(AppContext.BaseDirectory, "pomegranate_peer.py"), baseline.Input)
                    .Split(' ')
                    .Select(double.Parse),
            ];
            Race.Agree("pomegranate", new(logLikelihood, () => []), new(printed[1], () => []));
            return printed[0];
        });
    }
}
