namespace LossDsl.Tests.Harness;

/// <summary>The numerical contract.</summary>
internal static class Close
{
    public const double Tolerance = 1e-9;

    /// <param name="floor">The absolute error that passes whatever the size: by default, only what doubles cannot hold.</param>
    public static void Relative(double expected, double actual, string what = "value", double floor = 1e-180) =>
        Assert.True(
            expected == actual || Math.Abs(expected - actual) <= Tolerance * Math.Abs(expected) + floor,
            Invariant($"{what}: expected {expected:R}, got {actual:R}")
        );

    /// <summary>A logarithm near zero can be no more exact than a probability near one.</summary>
    public static void Log(double expected, double actual, string what = "log-likelihood") =>
        Relative(expected, actual, what, floor: 1e-13);
}
