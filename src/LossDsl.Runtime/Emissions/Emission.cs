using LossDsl.Kernels;

namespace LossDsl;

/// <summary>
/// How observations depend on the state, which is known by its position in the space. For a model of your own, derive from it and
/// override <see cref="VectorLogLikelihoods"/> or <see cref="LogLikelihoods(Series, int, Span{double})"/>. An emission must be
/// immutable: it is called from several threads, and more than once for a site.
/// </summary>
public abstract partial class Emission
{
    /// <summary>Sets the emission's shape.</summary>
    /// <param name="stateCount">The number of states.</param>
    /// <param name="dimension">How many numbers are observed at each site.</param>
    protected Emission(int stateCount, int dimension = 1)
    {
        StateCount = Check.AtLeast(stateCount, 1);
        Dimension = Check.AtLeast(dimension, 1);
        _isBuiltIn = GetType().Assembly == typeof(Emission).Assembly;
    }

    /// <summary>The number of states.</summary>
    public int StateCount { get; }

    /// <summary>How many numbers are observed at each site.</summary>
    public int Dimension { get; }

    /// <summary>
    /// Computes log-likelihoods for consecutive sites: finite or minus infinity, and 0 for a missing observation. Overriding it is the
    /// simple way to write an emission. Otherwise it calls <see cref="VectorLogLikelihoods"/>.
    /// </summary>
    /// <param name="series">One whole sequence, so that a site may depend on the observations before it.</param>
    /// <param name="start">The first site to compute.</param>
    /// <param name="destination">Receives <see cref="StateCount"/> numbers a site. Its length says how many sites.</param>
    public virtual void LogLikelihoods(Series series, int start, Span<double> destination) => FromDensities(series, start, destination);

    /// <summary>Draws one site's observation. Override it to let a model simulate.</summary>
    /// <param name="random">The only source of randomness.</param>
    /// <param name="state">The position of the site's state.</param>
    /// <param name="before">The sites drawn so far.</param>
    /// <param name="observation">Receives <see cref="Dimension"/> numbers.</param>
    public virtual void Sample(Random random, int state, Series before, Span<double> observation) =>
        throw new NotSupportedException($"{GetType().Name} cannot simulate observations: it does not override {nameof(Sample)}.");

    /// <summary>The mean of one of a site's numbers in a state. Override it to let a model forecast observations.</summary>
    /// <param name="state">The position of the state.</param>
    /// <param name="column">Which of the site's <see cref="Dimension"/> numbers.</param>
    /// <returns>NaN if there is no mean, or if it depends on earlier sites.</returns>
    public virtual double MeanObservation(int state, int column) => double.NaN;

    /// <summary>
    /// Computes log-likelihoods a vector of sites at a time. Overriding it is the fast way to write an emission in which a site depends on
    /// no other. The library sees to missing values, weights and underflow.
    /// </summary>
    /// <param name="block">It has the observations, and receives the results.</param>
    protected virtual void VectorLogLikelihoods(LikelihoodBlock block) => _lacksDensities = true;

    /// <summary>Override it to refuse invalid observations, by an <see cref="ArgumentException"/> that names the site.</summary>
    /// <param name="series">All that a call was given, with its sequences end to end, before any of it is used.</param>
    protected virtual void CheckObservations(Series series) { }

    internal static void CheckFits(Emission emission, CompiledSpace space)
    {
        ArgumentNullException.ThrowIfNull(emission);
        if (emission.StateCount != space.Count)
        {
            throw new ArgumentException(
                Invariant($"emission has {emission.StateCount} states, but the space has {space.Count}: {string.Join(", ", space.Names)}."),
                nameof(emission)
            );
        }
    }

    /// <summary>Draws the observations along a path.</summary>
    internal double[] Sample(Random random, ReadOnlySpan<byte> path)
    {
        var values = new double[Check.TableSize(path.Length, Dimension, "A simulation")];
        for (int site = 0; site < path.Length; site++)
            Sample(random, path[site], new(values.AsSpan(0, site * Dimension), Dimension), values.AsSpan(site * Dimension, Dimension));

        return values;
    }

    /// <summary>Checks that observations fit each other, the emission and any steps, and returns the number of sites.</summary>
    internal int SitesIn(in Observations observations, TransitionOperator? steps)
    {
        int sites = observations.Validate(Dimension);
        steps?.Validate(observations, sites);
        Validate(new(observations.Values, Dimension));
        return sites;
    }

    /// <summary>Rejects values that cannot be observations.</summary>
    internal virtual void Validate(Series series) => CheckObservations(series);

    /// <summary>The log-likelihoods of every site, where a sweep could not find them block by block; otherwise null.</summary>
    /// <param name="observations">The data.</param>
    /// <param name="buffers">Where the table is kept. It may be longer than needed.</param>
    /// <param name="seesAhead">Whether a site's numbers may depend on later sites.</param>
    /// <param name="cancellation">Stops the work.</param>
    internal virtual double[]? Tabulate(in Observations observations, Buffers buffers, bool seesAhead, CancellationToken cancellation) =>
        null;

    /// <summary>The log-likelihoods of every site.</summary>
    internal double[] LogLikelihoods(Observations observations, ImmutableArray<int> lengths)
    {
        if (Tabulate(observations, new(), seesAhead: true, CancellationToken.None) is { } table)
            return table;

        ReadOnlySpan<double> values = observations.Values;
        var logs = new double[Check.TableSize(values.Length / Dimension, StateCount, "A table of log-likelihoods")];
        foreach (var (start, end) in SequenceLengths.Ranges(lengths))
        {
            CheckedLogLikelihoods(
                new(values[(start * Dimension)..(end * Dimension)], Dimension),
                start,
                start,
                logs.AsSpan((start * StateCount)..(end * StateCount))
            );
        }

        return logs;
    }

    /// <summary>Computes log-likelihoods and checks them. Sites are counted as the caller counts them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal void CheckedLogLikelihoods(Series series, long seriesStart, long start, Span<double> destination)
    {
        LogLikelihoods(series, (int)(start - seriesStart), destination);
        int sound = 0;
        while (
            sound + Vec.Count <= destination.Length && Vector.LessThanAll(new Vec(destination[sound..]), new Vec(double.PositiveInfinity))
        )
        {
            sound += Vec.Count;
        }

        for (int i = sound; i < destination.Length; i++)
        {
            if (!(destination[i] < double.PositiveInfinity))
                throw NotALogLikelihood(destination[i], start + i / StateCount, i % StateCount);
        }
    }

    /// <summary>What a message calls it; null where the numbers are the caller's own.</summary>
    private protected virtual string? Title => GetType().Name;

    private protected virtual string StateName(int state) => Invariant($"state {state}");

    private ArgumentException NotALogLikelihood(double value, long site, int state) =>
        new(
            Invariant($"The log-likelihood of {StateName(state)} at site {site} is {value}, but must be finite or minus infinity.")
                + (Title is null ? "" : $" It came from the emission {Title}."),
            "observations"
        );
}
