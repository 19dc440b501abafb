namespace LossDsl.Tests.Harness;

public enum Copy
{
    Deleted,
    Loss,
    Normal,
    Gain,
}

[StateSpace<Copy>]
[Forbid(From = Copy.Deleted, To = Copy.Gain)]
internal sealed partial class CopyNumber;

[MarkovLoss<CopyNumber>(FalseCall = 1, FalseTransition = 5, FalseHold = 1)]
[CallCost(20, Truth = Copy.Deleted)]
[FalseTransitionCost(1, To = Copy.Deleted)]
[FalseHoldCost(10, From = Copy.Normal, To = Copy.Deleted)]
internal sealed partial class ScreeningLoss;

public enum Level
{
    Low,
    Middle,
    High,
}

[StateSpace<Level>]
internal sealed partial class Levels;

[MarkovLoss<Levels>]
internal sealed partial class UnitLoss;

[MarkovLoss<Levels>(FalseTransition = 2, WrongTransition = 0.5)]
[CallCost(3, Truth = Level.High)]
[FalseHoldCost(4, From = Level.Low)]
internal sealed partial class UnevenLoss;
