namespace LossDsl;

/// <summary>
/// The data of one or more sequences. An array of doubles or floats converts to it, whether flat, rectangular or jagged; build
/// one yourself to add weights, positions, covariates or sequence lengths. NaN is a missing value.
/// </summary>
/// <param name="values">Site by site, with <see cref="Emission.Dimension"/> numbers at each.</param>
[CollectionBuilder(typeof(Observations), nameof(Create))]
public readonly ref partial struct Observations(ReadOnlySpan<double> values)
{
    /// <summary>The numbers, site by site.</summary>
    public ReadOnlySpan<double> Values { get; } = values;

    /// <summary>The lengths of independent sequences that lie end to end in <see cref="Values"/>. Empty means one sequence.</summary>
    public ReadOnlySpan<int> Lengths { get; init; }

    /// <summary>By site, a factor on its log-likelihood: 2 counts the observation twice and 0 drops it. Empty means 1 everywhere.</summary>
    public ReadOnlySpan<double> Weights { get; init; }

    /// <summary>By site, where it lies, for a model whose transitions depend on distance. Within a sequence they never decrease.</summary>
    public ReadOnlySpan<double> Positions { get; init; }

    /// <summary>
    /// Site by site, a number for each of the model's covariates, in the order of their names. A site's govern the step to the next.
    /// </summary>
    public ReadOnlySpan<double> Covariates { get; init; }

    /// <summary>By site, a state that rules the others out, or <see cref="LossDsl.Labels.None"/>. Empty for no labels.</summary>
    internal ReadOnlySpan<short> Labels { get; init; }

    /// <summary>The length of the rows that the values came in; 0 if they came flat.</summary>
    internal int Width { get; private init; }

    /// <summary>One sequence.</summary>
    public static implicit operator Observations(double[] values) => new(values ?? throw new ArgumentNullException(nameof(values)));

    /// <summary>One sequence.</summary>
    public static implicit operator Observations(Span<double> values) => new(values);

    /// <summary>One sequence.</summary>
    public static implicit operator Observations(ReadOnlySpan<double> values) => new(values);

    /// <summary>Supports collection expressions.</summary>
    [System.ComponentModel.EditorBrowsable(System.ComponentModel.EditorBrowsableState.Never)]
    public static Observations Create(ReadOnlySpan<double> values) => new(values);

    /// <summary>Supports collection expressions.</summary>
    [System.ComponentModel.EditorBrowsable(System.ComponentModel.EditorBrowsableState.Never)]
    public ReadOnlySpan<double>.Enumerator GetEnumerator() => Values.GetEnumerator();

    /// <summary>Checks that the parts fit each other, and returns the number of sites.</summary>
    internal int Validate(int dimension)
    {
        if (Width != 0 && Width != dimension)
        {
            throw new ArgumentException(Invariant($"observations has rows of {Width}, but a site has {dimension}."), "observations");
        }

        int sites = Check.Rows(Values.Length, dimension, "observations");
        SequenceLengths.Validate(Lengths, sites, nameof(Lengths));
        if (!Weights.IsEmpty)
        {
            Check.Length(Weights.Length, sites, "one for each site", nameof(Weights));
            Check.Each(Weights, Domain.NonNegative, "site");
        }

        return sites;
    }

    /// <summary>The same data with NaN at every site of weight 0, so that nothing can depend on what stood there.</summary>
    internal Observations WithoutUnweighted(int dimension)
    {
        if (!Weights.Contains(0) || (long)Weights.Length * dimension != Values.Length)
            return this;

        double[] values = Values.ToArray();
        for (int site = 0; site < Weights.Length; site++)
            values.AsSpan(site * dimension, Weights[site] == 0 ? dimension : 0).Fill(double.NaN);

        return new(values)
        {
            Lengths = Lengths,
            Weights = Weights,
            Positions = Positions,
            Covariates = Covariates,
            Width = Width,
        };
    }

    internal ImmutableArray<int> LengthsOf(int sites) => Lengths.IsEmpty ? [sites] : [.. Lengths];

    internal Observations Slice(int start, int sites, int dimension, ReadOnlySpan<int> lengths) =>
        new(Values.Slice(start * dimension, sites * dimension))
        {
            Lengths = lengths,
            Weights = Weights.IsEmpty ? [] : Weights.Slice(start, sites),
            Labels = Labels.IsEmpty ? [] : Labels.Slice(start, sites),
            Positions = Positions.IsEmpty ? [] : Positions.Slice(start, sites),
            Covariates = Covariates.IsEmpty ? [] : CovariatesOf(start, sites, width: Covariates.Length / (Values.Length / dimension)),
        };

    private ReadOnlySpan<double> CovariatesOf(int start, int sites, int width) => Covariates.Slice(start * width, sites * width);
}
