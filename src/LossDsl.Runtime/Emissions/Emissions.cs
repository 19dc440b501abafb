namespace LossDsl;

/// <summary>The built-in emissions. Parameters are by state, in the order of the space.</summary>
public static partial class Emissions
{
    /// <summary>Normal observations with a mean and a standard deviation for each state.</summary>
    public static Emission Gaussian(ReadOnlySpan<double> means, ReadOnlySpan<double> sds)
    {
        CheckLocationsAndScales(means, sds);
        return new GaussianEmission(means.ToArray(), sds.ToArray());
    }

    /// <summary>Normal observations with a mean for each state and one standard deviation for all.</summary>
    public static Emission Gaussian(ReadOnlySpan<double> means, double sd) => Gaussian(means, Repeat(Check.Number(sd, Domain.Positive), means.Length));

    /// <summary>Heavy-tailed observations: location + scale * t, with a scale for each state.</summary>
    public static Emission StudentT(ReadOnlySpan<double> locations, ReadOnlySpan<double> scales, double degreesOfFreedom)
    {
        CheckLocationsAndScales(locations, scales);
        return new StudentTEmission(locations.ToArray(), scales.ToArray(), Check.Number(degreesOfFreedom, Domain.Positive));
    }

    /// <summary>Heavy-tailed observations: location + scale * t, with one scale for all states.</summary>
    public static Emission StudentT(ReadOnlySpan<double> locations, double scale, double degreesOfFreedom) =>
        StudentT(locations, Repeat(Check.Number(scale, Domain.Positive), locations.Length), degreesOfFreedom);

    private static double[] Repeat(double value, int count) => [.. Enumerable.Repeat(value, count)];

    private static void CheckLocationsAndScales(
        ReadOnlySpan<double> locations,
        ReadOnlySpan<double> scales,
        [CallerArgumentExpression(nameof(locations))] string? locationsName = null,
        [CallerArgumentExpression(nameof(scales))] string? scalesName = null)
    {
        Check.Length(scales.Length, locations.Length, $"as many as {locationsName}", scalesName);
        Check.Each(locations, Domain.Finite, "state", locationsName);
        Check.Each(scales, Domain.Positive, "state", scalesName);
    }
}
