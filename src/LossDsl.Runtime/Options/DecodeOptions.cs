namespace LossDsl;

/// <summary>What a decision must respect along one particular sequence.</summary>
/// <typeparam name="TState">The enum of the states.</typeparam>
public sealed record DecodeOptions<TState> : RunOptions
    where TState : struct, Enum
{
    internal static new DecodeOptions<TState> Default { get; } = new();

    /// <summary>Keeps transitions that have probability zero in the model out of the report, as if they were forbidden.</summary>
    public bool PossibleTransitionsOnly { get; init; }
}
