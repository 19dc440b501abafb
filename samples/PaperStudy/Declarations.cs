namespace PaperStudy;

internal enum Four
{
    [Level(-1)]
    A,

    [Level(0)]
    B,

    [Level(1)]
    C,

    [Level(2)]
    D,
}

[StateSpace<Four>]
internal sealed partial class FourLevels;

[MarkovLoss<FourLevels>]
internal sealed partial class FourLoss;

internal enum Five
{
    [Level(-1)]
    A,

    [Level(0)]
    B,

    [Level(1)]
    C,

    [Level(2)]
    D,

    [Level(5)]
    E,
}

[StateSpace<Five>]
internal sealed partial class FiveLevels;

[MarkovLoss<FiveLevels>]
internal sealed partial class FiveLoss;

/// <summary>The number of copies.</summary>
internal enum Copies
{
    Zero,
    One,
    Two,
    Three,
    Four,
    Five,
}

[StateSpace<Copies>]
internal sealed partial class CopyNumber;

[MarkovLoss<CopyNumber>]
internal sealed partial class CopyLoss;
