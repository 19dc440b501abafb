namespace CopyNumber.Calling;

/// <summary>
/// Log2 ratios. Normal cells dilute a tumour, so a change of one copy can sit anywhere from 0 to -1 or +0.58: the grid is
/// finest there. The two ends stand for everything beyond them.
/// </summary>
internal enum Ratio
{
    [Level(-4)]
    Absent,

    [Level(-1.9)]
    Down19,

    [Level(-1.1)]
    Down11,

    [Level(-0.8)]
    Down8,

    [Level(-0.6)]
    Down6,

    [Level(-0.5)]
    Down5,

    [Level(-0.4)]
    Down4,

    [Level(-0.3)]
    Down3,

    [Level(-0.2)]
    Down2,

    [Level(-0.1)]
    Down1,

    [Level(0)]
    Normal,

    [Level(0.1)]
    Up1,

    [Level(0.2)]
    Up2,

    [Level(0.3)]
    Up3,

    [Level(0.4)]
    Up4,

    [Level(0.55)]
    Up5,

    [Level(0.75)]
    Up7,

    [Level(1)]
    Up10,

    [Level(1.4)]
    Up14,

    [Level(2.1)]
    Up21,

    [Level(3)]
    Up30,

    [Level(4)]
    Up40,

    [Level(5)]
    Up50,

    [Level(6)]
    Up60,
}

[StateSpace<Ratio>]
internal sealed partial class Ratios;

/// <summary>A wrong level costs by how many steps of the grid it is off, so a short, large event outweighs a long, faint one.</summary>
[MarkovLoss<Ratios>(FalseTransitionName = nameof(FalseBreakpoint))]
[DistanceCost(CostKind.Call, 0.25)]
internal sealed partial class BalancedLoss
{
    public double FalseBreakpoint { get; init; }
}

/// <summary>Missing an altered probe costs four false alarms, and opening a segment is cheap.</summary>
[MarkovLoss<Ratios>(FalseCall = 4)]
[
    CallCost(1, Truth = Ratio.Down2),
    CallCost(1, Truth = Ratio.Down1),
    CallCost(1, Truth = Ratio.Normal),
    CallCost(1, Truth = Ratio.Up1),
    CallCost(1, Truth = Ratio.Up2)
]
internal sealed partial class ScreeningLoss;

/// <summary>A breakpoint must pay for itself over hundreds of probes, unless it is certain.</summary>
[MarkovLoss<Ratios>(FalseTransition = 300)]
internal sealed partial class BroadLoss;
