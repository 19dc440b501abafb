namespace LossDsl.Tests.Oracles;

/// <summary>A chain and its data.</summary>
internal sealed record Problem(double[] Initial, double[,] Transitions, double[] LogLikelihoods)
{
    public int States => Initial.Length;

    public int Sites => LogLikelihoods.Length / States;

    /// <summary>By boundary, the share of the matrix that applies; null for all of it.</summary>
    public double[]? Jumps { get; init; }

    public double Transition(int site, int from, int to) =>
        Jumps is null ? Transitions[from, to] : Jumps[site] * Transitions[from, to] + (from == to ? 1 - Jumps[site] : 0);

    public double LogJoint(int[] path) =>
        path.Select(
                (state, site) =>
                    LogLikelihoods[site * States + state]
                    + Math.Log(site == 0 ? Initial[state] : Transition(site - 1, path[site - 1], state))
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
}
