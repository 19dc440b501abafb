namespace LossDsl.Tests.Oracles;

/// <summary>The manual's rule for a stream's calls, by plain recursions over all the data that have come.</summary>
internal sealed class LiveRule(PlainLoss costs, Grammar grammar, Problem problem, Settings settings)
{
    private readonly int[] _states = [.. Enumerable.Range(0, problem.States)];

    /// <summary>Checks the calls before the flush, except where a debt may decide. Returns the share that it checked.</summary>
    public double Check(int[] calls, int lag, int stride)
    {
        var (debts, steps, done) = (new double[problem.States], 0, 0);
        double[][] routes = [.. _states.Select(RoutesTo)];
        for (int first = 0; first + lag + stride <= problem.Sites; first += stride, steps++)
        {
            int come = first + lag + stride;
            var seen = new LogSpace(problem with { LogLikelihoods = problem.LogLikelihoods[..(come * problem.States)] });
            double Beyond(int k) =>
                _states.Sum(truth =>
                    seen.Filtered[(come - 1) * problem.States + truth] * Math.Min(routes[truth][k], Lasting(truth) * Wrong(truth, k))
                );

            // A segment that cannot last through the window pays for each site that it gives up.
            int state = first == 0 ? 0 : calls[first - 1];
            long due = first == 0 ? come : calls.AsSpan(0, first).LastIndexOfAnyExcept(state) + 1L + (grammar.MaxLengths?[state] ?? come);
            double Forfeit() =>
                seen.Filtered[(come - 1) * problem.States + state] * Break(state, routes[state]) / grammar.MaxLengths![state];
            double Least(int pinned) =>
                due >= come
                    ? Leaving(pinned, at: -1)
                    : Enumerable.Range(first, (int)due - first + 1).Min(at => Leaving(pinned, at) + (due - at) * Forfeit());
            double Leaving(int pinned, int at) =>
                grammar
                    .Least(
                        1,
                        come,
                        (i, k) =>
                            (i < pinned && k != calls[i]) || (i >= first && i <= at && (k == state) != (i < at)) ? double.PositiveInfinity
                            : i < first ? 0
                            : seen.Call(costs, settings, i, k) + (i == come - 1 ? Beyond(k) : 0),
                        (i, j, k) =>
                            !costs.Allows(j, k) ? double.PositiveInfinity
                            : i + 1 < first ? 0
                            : seen.Pair(costs, settings, i, j, k),
                        isWhole: false
                    )
                    .FirstOrDefault(double.PositiveInfinity);
            if (first == 0 || _states.All(k => debts[k] <= routes[k][calls[first - 1]]))
            {
                Close.Relative(Least(first), Least(first + stride), $"the window at site {first}");
                done++;
            }

            for (int i = first; i < first + stride; i++)
            {
                double Cost(int k) => seen.Call(costs, settings, i, k);
                debts = [.. _states.Select(k => Math.Max(0, Math.Max(0, debts[k] - debts[calls[i]]) + Cost(calls[i]) - Cost(k)))];
            }
        }

        return (double)done / steps;
    }

    private double Wrong(int truth, int called) =>
        Math.Max(0, costs.Call(settings, 0, truth, called) - costs.Call(settings, 0, truth, truth));

    /// <summary>The least cost of leaving a state that is true and coming back, or 0 if there is no way.</summary>
    private double Break(int state, double[] back) =>
        _states
            .Where(via => via != state && costs.Allows(state, via) && double.IsFinite(back[via]))
            .Select(via => costs.Pair(settings, 0, via, via, state, via) + grammar.MinLengths[via] * Wrong(state, via) + back[via])
            .DefaultIfEmpty()
            .Min();

    private double Lasting(int state) => Math.Min(1e6, 1 / (1 - problem.Transitions[state, state]) - 1);

    /// <summary>By state, the least cost of catching up with a truth, from Bellman and Ford's rounds.</summary>
    private double[] RoutesTo(int truth)
    {
        double[] least = [.. _states.Select(k => k == truth ? 0 : double.PositiveInfinity)];
        foreach (int[] pair in _states.SelectMany(_ => Enumeration.Paths(problem.States, 2)).Where(pair => costs.Allows(pair[0], pair[1])))
        {
            var (from, via) = (pair[0], pair[1]);
            double step = costs.Pair(settings, 0, via, via, from, via) + grammar.MinLengths[via] * Wrong(truth, via);
            least[from] = Math.Min(least[from], step + least[via]);
        }

        return least;
    }
}
