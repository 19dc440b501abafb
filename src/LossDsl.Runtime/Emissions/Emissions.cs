using MathNet.Numerics.Distributions;

namespace LossDsl;

/// <summary>The built-in emissions. Parameters are by state, in the order of the space. Each treats NaN as a missing value.</summary>
public static class Emissions
{
    /// <summary>Normal observations with a "mean" and an "sd" for each state.</summary>
    public static ParametricEmission Gaussian(ReadOnlySpan<double> means, ReadOnlySpan<double> sds) =>
        new GaussianEmission(ByState(means, Domain.Finite), ByState(sds, Domain.Positive, means.Length), sharesScale: false);

    /// <summary>Normal observations with a "mean" for each state and one "sd" for all, which a fit keeps shared.</summary>
    public static ParametricEmission Gaussian(ReadOnlySpan<double> means, double sd) =>
        new GaussianEmission(ByState(means, Domain.Finite), ForAll(sd, means.Length), sharesScale: true);

    /// <summary>Heavy-tailed observations: "location" + "scale" * t, with a scale for each state. A fit leaves the degrees of freedom as they are.</summary>
    public static ParametricEmission StudentT(ReadOnlySpan<double> locations, ReadOnlySpan<double> scales, double degreesOfFreedom) =>
        new StudentTEmission(
            ByState(locations, Domain.Finite),
            ByState(scales, Domain.Positive, locations.Length),
            Check.Number(degreesOfFreedom, Domain.Positive),
            sharesScale: false
        );

    /// <summary>Heavy-tailed observations: "location" + "scale" * t, with one scale for all states, which a fit keeps shared.</summary>
    public static ParametricEmission StudentT(ReadOnlySpan<double> locations, double scale, double degreesOfFreedom) =>
        new StudentTEmission(
            ByState(locations, Domain.Finite),
            ForAll(scale, locations.Length),
            Check.Number(degreesOfFreedom, Domain.Positive),
            sharesScale: true
        );

    /// <summary>Positive amounts, and optionally exact zeros. The scale that a fit limits is the sd, mean / sqrt(shape).</summary>
    /// <param name="means">The "mean" of each state's positive values.</param>
    /// <param name="shapes">Their "shape"; 1 is the exponential distribution.</param>
    /// <param name="zeroProbabilities">Each state's probability of a "zero". Without them, a zero is refused.</param>
    public static ParametricEmission Gamma(
        ReadOnlySpan<double> means,
        ReadOnlySpan<double> shapes,
        ReadOnlySpan<double> zeroProbabilities = default
    )
    {
        double[][] columns = [ByState(means, Domain.Positive), ByState(shapes, Domain.Positive, means.Length)];
        if (!zeroProbabilities.IsEmpty)
            columns = [.. columns, ByState(zeroProbabilities, Domain.Probability, means.Length)];

        return new GammaEmission(
            [.. Enumerable.Range(0, means.Length).SelectMany(state => columns.Select(column => column[state]))],
            hasZeros: !zeroProbabilities.IsEmpty
        );
    }

    /// <summary>Angles in radians, such as the turns of a track. The scale that a fit limits is 1 / sqrt(concentration).</summary>
    /// <param name="means">Each state's "mean" direction.</param>
    /// <param name="concentrations">Its "concentration" about that direction. At 0, all directions are alike.</param>
    public static ParametricEmission VonMises(ReadOnlySpan<double> means, ReadOnlySpan<double> concentrations)
    {
        VonMisesEmission.CheckAngles(new(means), "for state", nameof(means));
        return new VonMisesEmission(ByState(means, Domain.Finite), ByState(concentrations, Domain.NonNegative, means.Length));
    }

    /// <summary>Counts with a "mean" for each state.</summary>
    public static ParametricEmission Poisson(ReadOnlySpan<double> means) => new PoissonEmission(ByState(means, Domain.NonNegative));

    /// <summary>Overdispersed counts with a "mean" and a "size" for each state. The variance is mean + mean^2 / size, and a size is at most 1e6.</summary>
    public static ParametricEmission NegativeBinomial(ReadOnlySpan<double> means, ReadOnlySpan<double> sizes)
    {
        double[] checkedSizes = ByState(sizes, Domain.Positive, means.Length);
        return Array.FindIndex(checkedSizes, size => size > NegativeBinomialEmission.LargestSize) is >= 0 and int state
            ? throw new ArgumentException(
                Invariant($"sizes is {sizes[state]} for state {state}, but must be at most 1e6. Beyond that, use Poisson."),
                nameof(sizes)
            )
            : new NegativeBinomialEmission(ByState(means, Domain.Positive), checkedSizes);
    }

    /// <summary>Symbols, observed as the whole numbers from 0.</summary>
    /// <param name="probabilities">A row for each state that sums to 1, with a "probability" for each symbol.</param>
    public static ParametricEmission Categorical(double[,] probabilities)
    {
        ArgumentNullException.ThrowIfNull(probabilities);
        return CategoricalEmission.Of([.. probabilities.Cast<double>()], probabilities.GetLength(1));
    }

    /// <summary>From 1 to 64 jointly normal numbers a site, of which any may be missing.</summary>
    /// <param name="means">A row for each state: its "mean".</param>
    /// <param name="covariances">A symmetric, positive definite "covariance" for each state.</param>
    public static ParametricEmission MultivariateGaussian(double[,] means, IReadOnlyList<double[,]> covariances)
    {
        ArgumentNullException.ThrowIfNull(means);
        ArgumentNullException.ThrowIfNull(covariances);
        int size = means.GetLength(1);
        Check.Length(covariances.Count, means.GetLength(0), "one matrix for each row of means", nameof(covariances));
        if (size is < 1 or > MultivariateGaussianEmission.MostDimensions)
        {
            throw new ArgumentException(
                Invariant($"means has {size} columns, but must have from 1 to {MultivariateGaussianEmission.MostDimensions}."),
                nameof(means)
            );
        }

        var rows = means
            .Cast<double>()
            .Chunk(size)
            .Zip(covariances, (mean, covariance) => mean.Concat(Check.Square(covariance, size, "column of means", nameof(covariances))));
        return new MultivariateGaussianEmission([.. rows.SelectMany(row => row)], size);
    }

    /// <summary>Channels that are independent given the state. A site has the numbers of the first, then of the second, and so on.</summary>
    public static ParametricEmission Independent(params Emission[] channels)
    {
        ArgumentNullException.ThrowIfNull(channels);
        Check.AtLeast(channels.Length, 1, nameof(channels));
        return channels.Select(channel => channel.StateCount).Distinct().ToArray() is [int first, int other, ..]
            ? throw new ArgumentException(Invariant($"channels has one with {first} states and one with {other}."), nameof(channels))
            : new IndependentEmission([.. channels]);
    }

    /// <summary>
    /// Each site comes from one of the components, chosen afresh by its state's weights. Their parameters are named as "component0.mean".
    /// </summary>
    /// <param name="weights">A row for each state that sums to 1, with a "weight" for each component. A zero stays zero in a fit.</param>
    /// <param name="components">Emissions of one shape and any families. An observation must be valid for each.</param>
    public static ParametricEmission Mixture(double[,] weights, params ParametricEmission[] components)
    {
        ArgumentNullException.ThrowIfNull(weights);
        ArgumentNullException.ThrowIfNull(components);
        Check.AtLeast(components.Length, 1, "The number of components");
        Check.Length(components.Length, weights.GetLength(1), "one for each column of weights", nameof(components));
        string[] names = [.. components.Select((_, index) => Invariant($"component {index}"))];
        foreach (var (component, name) in components.Zip(names))
        {
            string? fault =
                component is null ? "is null"
                : component.StateCount != weights.GetLength(0)
                    ? Invariant($"has {component.StateCount} states, but weights has {weights.GetLength(0)} rows")
                : component.Dimension != components[0].Dimension
                    ? Invariant($"has {component.Dimension} numbers a site, but the first has {components[0].Dimension}")
                : null;
            if (fault is not null)
                throw new ArgumentException($"Of components, {name} {fault}.", nameof(components));
        }

        int state = 0;
        foreach (double[] row in weights.Cast<double>().Chunk(components.Length))
            Check.Distribution(row, names, Invariant($"The row of weights for state {state++}"), nameof(weights));

        return new MixtureEmission(weights, [.. components]);
    }

    /// <summary>A continuous or discrete MathNet.Numerics distribution for each state. A fit leaves them as they are.</summary>
    /// <exception cref="ArgumentException">MathNet cannot compute a distribution's likelihoods, as with most stable ones.</exception>
    public static Emission FromDistributions(params IUnivariateDistribution[] distributions)
    {
        ArgumentNullException.ThrowIfNull(distributions);
        IUnivariateDistribution[] byState = [.. distributions];
        return Array.FindIndex(byState, one => one is not (IContinuousDistribution or IDiscreteDistribution)) is >= 0 and int state
            ? throw new ArgumentException(
                Invariant($"distributions has neither a density nor probabilities for state {state}."),
                nameof(distributions)
            )
            : new DistributionEmission(byState);
    }

    private static double[] ForAll(double scale, int states, [CallerArgumentExpression(nameof(scale))] string? argument = null) =>
        [.. Enumerable.Repeat(Check.Number(scale, Domain.Positive, argument), states)];

    private static double[] ByState(
        ReadOnlySpan<double> values,
        Domain domain,
        int? states = null,
        [CallerArgumentExpression(nameof(values))] string? argument = null
    )
    {
        Check.Length(values.Length, states ?? Math.Max(1, values.Length), "one for each state", argument);
        Check.Each(values, domain, "state", argument);
        return values.ToArray();
    }
}
