namespace CopyNumber.Calling;

/// <summary>The settings that cross-validation over tumours chooses among.</summary>
/// <param name="DegreesOfFreedom">Of the Student-t noise.</param>
/// <param name="Rarity">A jump of size d has a chance of 10^-(Rarity + SmallRarity / d) at a probe, times its level's share.</param>
/// <param name="FalseBreakpoint">Its cost under the balanced loss, where a missed one costs 1.</param>
internal sealed record Tuning(double DegreesOfFreedom, double Rarity, double SmallRarity, double FalseBreakpoint)
{
    public static Tuning Default { get; } = new(4, 1.5, 0.6, 8);
}
