namespace LossDsl;

/// <summary>The parts of a hidden Markov model.</summary>
[Flags]
public enum ModelParts
{
    /// <summary>Nothing.</summary>
    None = 0,

    /// <summary>The start distribution.</summary>
    Initial = 1,

    /// <summary>The transition matrix.</summary>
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

    /// <summary>The fit has converged once a step gains less than this share of the objective's size. The default is 1e-9; 0 runs every step.</summary>
    public double MinGain
    {
        get;
        init => field = Check.Number(value, Domain.NonNegative, nameof(MinGain));
    } = 1e-9;

    /// <summary>Added to the expected count of every start and transition that the starting model gives a probability above zero.</summary>
    public double Pseudocount
    {
        get;
        init => field = Check.Number(value, Domain.NonNegative, nameof(Pseudocount));
    }

    /// <summary>The least standard deviation or scale of a state. The default is a thousandth of the data's spread, which outliers do not affect.</summary>
    public double? MinScale
    {
        get;
        init => field = value is { } scale ? Check.Number(scale, Domain.Positive, nameof(MinScale)) : null;
    }

    /// <summary>Starts the emission from equal quantile groups of the data. The model then only says its kind, and the order of its states.</summary>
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
    /// The emission parameter in which the fitted states keep the starting model's order, such as "sd". The default is the first
    /// in which all the starting states differ.
    /// </summary>
    public string? OrderBy { get; init; }
}
