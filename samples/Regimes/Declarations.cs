namespace Regimes;

// For each number of states, the regimes from the lowest mean up, and losses that find missing the lowest one ever dearer.

internal enum Two
{
    Low,
    High,
}

[StateSpace<Two>]
internal sealed partial class TwoRegimes
{
    public static MarkovLoss<TwoRegimes, Two>[] Losses => [new Even(), new Wary(), new Anxious()];

    [MarkovLoss<TwoRegimes>]
    private sealed partial class Even;

    [MarkovLoss<TwoRegimes>, CallCost(4, Truth = Two.Low)]
    private sealed partial class Wary;

    [MarkovLoss<TwoRegimes>, CallCost(20, Truth = Two.Low)]
    private sealed partial class Anxious;
}

internal enum Three
{
    Low,
    Middle,
    High,
}

[StateSpace<Three>]
internal sealed partial class ThreeRegimes
{
    public static MarkovLoss<ThreeRegimes, Three>[] Losses => [new Even(), new Wary(), new Anxious()];

    [MarkovLoss<ThreeRegimes>]
    private sealed partial class Even;

    [MarkovLoss<ThreeRegimes>, CallCost(4, Truth = Three.Low)]
    private sealed partial class Wary;

    [MarkovLoss<ThreeRegimes>, CallCost(20, Truth = Three.Low)]
    private sealed partial class Anxious;
}

internal enum Four
{
    Low,
    LowerMiddle,
    UpperMiddle,
    High,
}

[StateSpace<Four>]
internal sealed partial class FourRegimes
{
    public static MarkovLoss<FourRegimes, Four>[] Losses => [new Even(), new Wary(), new Anxious()];

    [MarkovLoss<FourRegimes>]
    private sealed partial class Even;

    [MarkovLoss<FourRegimes>, CallCost(4, Truth = Four.Low)]
    private sealed partial class Wary;

    [MarkovLoss<FourRegimes>, CallCost(20, Truth = Four.Low)]
    private sealed partial class Anxious;
}
