namespace LossDsl.Benchmarks;

/// <summary>Decode and Viterbi against baseline.c and against our own looped kernels, on the same input.</summary>
internal static class PeerComparison
{
    public const int Sites = 600_000;

    public static void Run(string baselineSource, int[] sizes)
    {
        Console.WriteLine("| S | Decode | looped | C Markov loss | C / ours | Viterbi | looped | C Viterbi | C / ours | C Viterbi / Decode |");
        Console.WriteLine("|---|---|---|---|---|---|---|---|---|---|");
        foreach (int states in sizes)
        {
            Subject ours = Subject.Of(states), looped = ours.Looped;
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
                () => last.Viterbi);
            Console.WriteLine(
                $"| {states} | {ns[0]:F1} | {ns[1]:F1} | {ns[2]:F1} | {ns[2] / ns[0]:F2} | {ns[3]:F1} | {ns[4]:F1} | {ns[5]:F1} | {ns[5] / ns[3]:F2} | {ns[5] / ns[0]:F2} |");
        }
    }
}
