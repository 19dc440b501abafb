namespace CopyNumber.Calling;

internal enum LossName
{
    Balanced,
    Screening,
    Broad,
}

internal enum Method
{
    Markov,
    Viterbi,
    Lasso,
}

internal sealed record CallSettings(LossName LossName, Method Method)
{
    public double CallWeight { get; init; }

    public double TransitionWeight { get; init; }

    public double HoldWeight { get; init; }

    public int? Tolerance { get; init; }

    public int? MaxSegments { get; init; }

    public string? RegionsFile { get; init; }

    public double RegionWeight { get; init; }

    public double Lambda { get; init; }

    public double? Baseline { get; init; }

    public int? Gap { get; init; }

    public MarkovLoss<Ratios, Ratio> Loss =>
        LossName switch
        {
            LossName.Balanced => Weighted<BalancedLoss>(tolerance: 0),
            LossName.Screening => Weighted<ScreeningLoss>(tolerance: 2),
            _ => Weighted<BroadLoss>(tolerance: 2),
        };

    /// <summary>The prior probability of a breakpoint between two probes: so low that noise alone breaks no genome of a million, unless screening.</summary>
    public double ChangeProbability => LossName == LossName.Screening ? 1e-4 : 1e-7;

    private T Weighted<T>(int tolerance)
        where T : MarkovLoss<Ratios, Ratio>, new() =>
        new()
        {
            CallWeight = CallWeight,
            TransitionWeight = TransitionWeight,
            HoldWeight = HoldWeight,
            Tolerance = Tolerance ?? tolerance,
        };
}
