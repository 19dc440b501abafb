namespace LossDsl.Tests.Oracles;

/// <summary>A chain and its data.</summary>
internal sealed record Problem(double[] Initial, double[,] Transitions, double[] LogLikelihoods)
{
    public int States => Initial.Length;

    public int Sites => LogLikelihoods.Length / States;

    /// <summary>By boundary, the distance in units of the scale; null if the transitions do not depend on it.</summary>
    public double[]? Distances { get; init; }

    /// <summary>By site, state and next state, a logarithm that takes the matrix's place.</summary>
    public Func<int, int, int, double>? LogSteps { get; init; }

    /// <summary>For the library alone: the oracles take one sequence at a time.</summary>
    public int[] Lengths { get; init; } = [];

    /// <summary>The matrix applies if a Poisson process has any event within the distance.</summary>
    public double LogTransition(int site, int from, int to)
    {
        double entry = LogSteps?.Invoke(site, from, to) ?? Math.Log(Transitions[from, to]);
        if (Distances is null)
            return entry;

        double none = -Distances[site],
            some = entry + (none > -1 ? none / 2 + Math.Log(2 * Math.Sinh(-none / 2)) : Math.Log(1 - Math.Exp(none))),
            top = Math.Max(none, some);
        return from == to ? top + Math.Log(Math.Exp(none - top) + Math.Exp(some - top)) : some;
    }

    public double LogJoint(int[] path) =>
        path.Select(
                (state, site) =>
                    LogLikelihoods[site * States + state]
                    + (site == 0 ? Math.Log(Initial[state]) : LogTransition(site - 1, path[site - 1], state))
            )
            .Sum();
}

/// <summary>Everything about a decision that is set at run time.</summary>
internal sealed record Settings(double CallWeight = 1, double TransitionWeight = 1, double HoldWeight = 1)
{
    public int Threads { get; init; } = 1;

    public bool PossibleTransitionsOnly { get; init; }

    public double[]? SiteWeights { get; init; }

    public double[]? BoundaryWeights { get; init; }

    public Dictionary<int, int> Pins { get; init; } = [];

    public int Tolerance { get; init; }

    public double NearMissCost { get; init; }

    public int? MaxSegments { get; init; }

    public bool AllowsStart(Problem problem, int state) => !PossibleTransitionsOnly || problem.Initial[state] > 0;
}
