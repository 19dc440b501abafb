namespace LossDsl.Tests.Harness;

/// <summary>The long sweeps, which would take an ordinary run of the tests past ten minutes.</summary>
internal static class Sweeps
{
    /// <summary>Whether to make them, as .ci/run does.</summary>
    public static bool AreOn { get; } = Environment.GetEnvironmentVariable("LOSSDSL_TEST_THOROUGH") is not null;

    public static string? Skip => AreOn ? null : "This long sweep is left to .ci/run, or to LOSSDSL_TEST_THOROUGH=1.";
}

/// <summary>A fact that only a thorough run makes.</summary>
internal sealed class SweepFactAttribute : FactAttribute
{
    public SweepFactAttribute() => Skip = Sweeps.Skip;
}

/// <summary>A theory that only a thorough run makes.</summary>
internal sealed class SweepTheoryAttribute : TheoryAttribute
{
    public SweepTheoryAttribute() => Skip = Sweeps.Skip;
}
