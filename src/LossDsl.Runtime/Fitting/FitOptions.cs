namespace LossDsl;

/// <summary>The parts of a hidden Markov model.</summary>
[Flags]
public enum ModelParts
{
    /// <summary>Nothing.</summary>
    None = 0,

    /// <summary>The start distribution.</summary>
    Initial = 1,

    /// <summary>The transition matrix, and the effects of any covariates.</summary>
    Transitions = 2,

    /// <summary>The emission's parameters, if it has any.</summary>
    Emission = 4,

    /// <summary>All three.</summary>
    All = Initial | Transitions | Emission,
}

/// <summary>What Baum-Welch fits, from where, and for how long.</summary>
public sealed record FitOptions : RunOptions
{
    /// <summary>What is fitted; the rest stays as it is. The default is everything.</summary>
    public ModelParts Parts { get; init; } = ModelParts.All;

    /// <summary>Emission parameters that keep their values, by name, such as "mean".</summary>
    public IReadOnlyCollection<string> FixedParameters { get; init; } = [];

    /// <summary>The most steps from each start. The default is 500.</summary>
    public int MaxIterations
    {
        get;
        init => field = Check.AtLeast(value, 0, nameof(MaxIterations));
    } = 500;

    /// <summary>The fit has converged once gains have fallen below this share of the objective's size, counted as at most 10 a site. The default is 1e-9; 0 runs every step.</summary>
    public double MinGain
    {
        get;
        init => field = Check.Number(value, Domain.NonNegative, nameof(MinGain));
    } = 1e-9;

    /// <summary>Added to the expected count of every start, transition and categorical symbol that the starting model gives a probability above zero.</summary>
    public double Pseudocount
    {
        get;
        init => field = Check.Number(value, Domain.NonNegative, nameof(Pseudocount));
    }

    /// <summary>The least standard deviation or scale of any state. Without it, only a state that shrinks onto one value is held, at a thousandth of the data's spread.</summary>
    public double? MinScale
    {
        get;
        init => field = value is { } scale ? Check.Number(scale, Domain.Positive, nameof(MinScale)) : null;
    }

    /// <summary>
    /// Starts every sequence from the matrix's stationary distribution. A start that is fitted freely to one or a few sequences
    /// is sure of their first states, and so is wrong about the next sequence's.
    /// </summary>
    public bool StationaryStart { get; init; }

    /// <summary>Starts the emission from quantile groups of the data, in the column that does best. The model says its kind, and names its states.</summary>
    public bool StartFromData { get; init; }

    /// <summary>How many further, random starts to try. The best fit is returned.</summary>
    public int Restarts
    {
        get;
        init => field = Check.AtLeast(value, 0, nameof(Restarts));
    }

    /// <summary>The seed of the random starts.</summary>
    public int Seed { get; init; }

    /// <summary>
    /// An emission parameter in which the fitted states must keep the starting model's order, such as "sd". Without it, a fitted state
    /// is named after the starting one that it resembles.
    /// </summary>
    public string? OrderBy { get; init; }

    /// <summary>
    /// Keeps a copy of the data in the result however many sites there are, for its standard errors. Without it, one is kept for up to
    /// 100,000 sites, and for any model with covariates.
    /// </summary>
    public bool KeepData { get; init; }

    /// <summary>Checks the options against an emission, and returns it if it is to be fitted.</summary>
    internal ParametricEmission? FittedPartOf(Emission emission)
    {
        ImmutableArray<string> names = (emission as ParametricEmission)?.ParameterNames ?? [];
        if (FixedParameters.FirstOrDefault(wanted => !names.Any(name => FitLimits.Covers(wanted, name))) is { } unknown)
        {
            string known = names.IsEmpty
                ? "the emission has none"
                : $"the emission's are {string.Join(", ", names.Select(name => name.Split('[')[0]).Distinct())}";
            throw new ArgumentException($"FixedParameters names '{unknown}', but {known}.", "options");
        }

        return Parts.HasFlag(ModelParts.Emission) && !names.IsEmpty ? (ParametricEmission)emission
            : StartFromData
                ? throw new ArgumentException("StartFromData sets the emission's parameters, but none are being fitted.", "options")
            : null;
    }
}
