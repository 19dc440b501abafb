namespace QuickStart;

/// <summary>Zero to three copies, at the paper's levels: log(copies / 2), and -4 for none.</summary>
internal enum Copy
{
    [Level(-4)]
    Deleted,

    [Level(-0.693)]
    Loss,

    [Level(0)]
    Normal,

    [Level(0.405)]
    Gain,
}

[StateSpace<Copy>]
internal sealed partial class CopyNumber;

/// <summary>A false alarm is cheap and a missed deletion is not.</summary>
[MarkovLoss<CopyNumber>(FalseCall = 1, FalseTransition = 5, FalseHold = 1)]
[CallCost(20, Truth = Copy.Deleted)]
[FalseTransitionCost(1, To = Copy.Deleted)]
[FalseHoldCost(10, From = Copy.Normal, To = Copy.Deleted)]
internal sealed partial class ScreeningLoss;

/// <summary>Every doubtful breakpoint is expensive, so only the sure or the far-reaching ones stay.</summary>
[MarkovLoss<CopyNumber>(FalseTransition = 150)]
internal sealed partial class SummaryLoss;
