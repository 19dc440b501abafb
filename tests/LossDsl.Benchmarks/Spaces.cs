namespace LossDsl.Benchmarks;

// The loss of baseline.c at each size.

public enum Two
{
    S0,
    S1,
}

[StateSpace<Two>]
public sealed partial class TwoStates;

[MarkovLoss<TwoStates>(FalseTransition = 5)]
public sealed partial class TwoLoss;

public enum Four
{
    S0,
    S1,
    S2,
    S3,
}

[StateSpace<Four>]
public sealed partial class FourStates;

[MarkovLoss<FourStates>(FalseTransition = 5)]
public sealed partial class FourLoss;

public enum Five
{
    S0,
    S1,
    S2,
    S3,
    S4,
}

[StateSpace<Five>]
public sealed partial class FiveStates;

[MarkovLoss<FiveStates>(FalseTransition = 5)]
public sealed partial class FiveLoss;

public enum Eight
{
    S0,
    S1,
    S2,
    S3,
    S4,
    S5,
    S6,
    S7,
}

[StateSpace<Eight>]
public sealed partial class EightStates;

[MarkovLoss<EightStates>(FalseTransition = 5)]
public sealed partial class EightLoss;

public enum Sixteen
{
    S0,
    S1,
    S2,
    S3,
    S4,
    S5,
    S6,
    S7,
    S8,
    S9,
    S10,
    S11,
    S12,
    S13,
    S14,
    S15,
}

[StateSpace<Sixteen>]
public sealed partial class SixteenStates;

[MarkovLoss<SixteenStates>(FalseTransition = 5)]
public sealed partial class SixteenLoss;

public enum Nineteen
{
    S0,
    S1,
    S2,
    S3,
    S4,
    S5,
    S6,
    S7,
    S8,
    S9,
    S10,
    S11,
    S12,
    S13,
    S14,
    S15,
    S16,
    S17,
    S18,
}

[StateSpace<Nineteen>]
public sealed partial class NineteenStates;

[MarkovLoss<NineteenStates>(FalseTransition = 5)]
public sealed partial class NineteenLoss;
