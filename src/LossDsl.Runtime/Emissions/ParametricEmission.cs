namespace LossDsl;

/// <summary>An emission with the same named parameters in every state, which can therefore be fitted, reordered and saved.</summary>
public abstract class ParametricEmission : Emission
{
    /// <summary>Sets the emission's shape and parameters.</summary>
    /// <param name="family">The name under which it is saved.</param>
    /// <param name="stateCount">The number of states.</param>
    /// <param name="parameterNames">The parameters that each state has.</param>
    /// <param name="parameters">Their values, state by state.</param>
    /// <param name="dimension">How many numbers are observed at each site.</param>
    protected ParametricEmission(
        string family,
        int stateCount,
        IEnumerable<string> parameterNames,
        ReadOnlySpan<double> parameters,
        int dimension = 1
    )
        : base(stateCount, dimension)
    {
        (Family, ParameterNames) = (family, [.. parameterNames]);
        Check.Length(
            parameters.Length,
            (long)stateCount * ParameterNames.Length,
            $"{string.Join(", ", ParameterNames)} for each state",
            nameof(parameters)
        );
        Check.Each(parameters, Domain.Finite, "index");
        Parameters = [.. parameters];
    }

    /// <summary>The name under which the emission is saved.</summary>
    public string Family { get; }

    /// <summary>The parameters that each state has.</summary>
    public ImmutableArray<string> ParameterNames { get; }

    /// <summary>Their values, state by state.</summary>
    public ImmutableArray<double> Parameters { get; }

    /// <summary>How many sums <see cref="Accumulate"/> keeps for each state.</summary>
    public abstract int StatisticCount { get; }

    /// <summary>
    /// The emissions that this one hands its observations to, state for state, as a mixture does. Each gets to refuse observations,
    /// and a fit renames states only if each allows it.
    /// </summary>
    public virtual ImmutableArray<ParametricEmission> Components => [];

    /// <summary>Whether the parameters are all that tells the states apart.</summary>
    internal virtual bool CanReorder => Components.All(component => component.CanReorder);

    private protected override string Title => Family;

    /// <summary>The same kind of emission with other values, which it checks.</summary>
    public abstract ParametricEmission WithParameters(ReadOnlySpan<double> parameters);

    /// <summary>Adds consecutive sites to sums from which <see cref="Maximize"/> can work. The sums of different stretches are added up.</summary>
    /// <param name="series">One whole sequence.</param>
    /// <param name="start">The first site.</param>
    /// <param name="weights">By site and state, how much the observation counts for that state.</param>
    /// <param name="statistics"><see cref="StatisticCount"/> sums for each state, state by state.</param>
    public abstract void Accumulate(Series series, int start, ReadOnlySpan<double> weights, Span<double> statistics);

    /// <summary>Moves the parameters to where the weighted log-likelihood is higher, and if possible highest.</summary>
    /// <param name="statistics">What <see cref="Accumulate"/> gathered. They are all zero for a state that no site visits, which should stay as it is.</param>
    /// <param name="parameters">The current values, to overwrite.</param>
    /// <param name="limits">What must not move, and how narrow a state may get.</param>
    public abstract void Maximize(ReadOnlySpan<double> statistics, Span<double> parameters, FitLimits limits);

    /// <summary>How many numbers a fit chooses freely, for AIC and BIC. Override it if states share parameters or constrain them.</summary>
    public virtual int FreeParameterCount(FitLimits limits) => StateCount * ParameterNames.Count(name => !limits.IsFixed(name));

    /// <summary>
    /// The independent ways in which a fit can change <see cref="Parameters"/>, for standard errors. Each has a number for every
    /// parameter: 1 for each state's copy of a shared one, say, or 1 and -1 for two probabilities whose sum is fixed. Override it
    /// along with <see cref="FreeParameterCount"/>.
    /// </summary>
    /// <returns>Null if they are not known, so that a fit has no standard errors.</returns>
    public virtual IEnumerable<double[]>? FreeDirections(FitLimits limits) =>
        FreeParameterCount(limits) == StateCount * ParameterNames.Count(name => !limits.IsFixed(name))
            ? DirectionsOfParameters(limits)
            : null;

    /// <summary>What a prior on the parameters adds to the objective. Override it if <see cref="Maximize"/> uses one, such as the pseudocount.</summary>
    public virtual double LogPrior(FitLimits limits) => 0;

    /// <summary>The limits to pass to a component whose parameters this emission names with a prefix, such as "component1.".</summary>
    protected static FitLimits LimitsOfComponent(FitLimits limits, string prefix)
    {
        ArgumentNullException.ThrowIfNull(limits);
        return limits.ForChannel(prefix, column: 0);
    }

    /// <summary>For <see cref="FreeDirections"/>: each parameter of each state on its own, unless it is fixed.</summary>
    /// <param name="limits">What is fixed.</param>
    /// <param name="columns">Which of <see cref="ParameterNames"/>; all by default.</param>
    protected IEnumerable<double[]> DirectionsOfParameters(FitLimits limits, Range? columns = null) =>
        from first in Enumerable.Range(0, StateCount).Select(state => state * ParameterNames.Length)
        from column in Enumerable.Range(0, ParameterNames.Length).Take(columns ?? ..)
        where !limits.IsFixed(ParameterNames[column])
        select Direction(index => index == first + column ? 1 : 0);

    /// <summary>For <see cref="FreeDirections"/>: the directions of components whose parameters lie side by side in each state's.</summary>
    /// <returns>Null if any component's directions are not known.</returns>
    protected IEnumerable<double[]>? DirectionsOfComponents(IEnumerable<(ParametricEmission Component, FitLimits Limits)> components)
    {
        ArgumentNullException.ThrowIfNull(components);
        var (all, first) = (new List<double[]>(), 0);
        foreach (var (component, limits) in components)
        {
            if (component.FreeDirections(limits) is not { } directions)
                return null;

            int width = component.ParameterNames.Length;
            double Entry(double[] own, int state, int column) => column >= 0 && column < width ? own[state * width + column] : 0;
            all.AddRange(
                directions.Select(own => Direction(i => Entry(own, i / ParameterNames.Length, i % ParameterNames.Length - first)))
            );
            first += width;
        }

        return all;
    }

    internal override void Validate(Series series)
    {
        base.Validate(series);
        foreach (ParametricEmission component in Components)
            component.Validate(series);
    }

    /// <summary>By state, something that rises with one column of its observations. It is the first parameter in which all states differ, if any.</summary>
    internal virtual double[] Locations(int column) =>
        Enumerable
            .Range(0, ParameterNames.Length)
            .Select(key => Column(key))
            .FirstOrDefault(values => values.Distinct().Count() == StateCount)
        ?? (ParameterNames.IsEmpty ? new double[StateCount] : Column(0));

    /// <summary>Whether the first parameter is a location, and is lower for one state than for another by more than their observations scatter.</summary>
    internal virtual bool IsClearlyBelow(int state, int other) => false;

    internal int IndexOf(string name, string argument) =>
        ParameterNames.IndexOf(name) is >= 0 and int index
            ? index
            : throw new ArgumentException(
                $"{argument} is '{name}', but the parameters of {Family} are {string.Join(", ", ParameterNames)}.",
                argument
            );

    /// <summary>One parameter of every state.</summary>
    internal double[] Column(int parameter) =>
        [.. Enumerable.Range(0, StateCount).Select(state => Parameters[state * ParameterNames.Length + parameter])];

    /// <summary><see cref="Accumulate"/> in lanes, for the emissions that have vector code for it.</summary>
    internal virtual unsafe bool TryAccumulate(EmissionBlock block, Vec* weights, Vec* statistics) => false;

    /// <summary>Lays parameters that come by name out state by state.</summary>
    private protected static double[] Interleave(params double[][] columns) =>
        [.. columns[0].SelectMany((_, state) => columns.Select(column => column[state]))];

    private protected double[] Direction(Func<int, double> byParameter) => [.. Enumerable.Range(0, Parameters.Length).Select(byParameter)];

    private protected double[] Column(ReadOnlySpan<double> parameters, int parameter)
    {
        Check.Length(parameters.Length, Parameters.Length, $"{string.Join(", ", ParameterNames)} for each state", nameof(parameters));
        return [.. parameters.ToArray().Where((_, index) => index % ParameterNames.Length == parameter)];
    }
}
