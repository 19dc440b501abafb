using System.Globalization;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace LossDsl;

/// <summary>Whether a fitted number has a standard error, and if not, why.</summary>
public enum EstimateStatus
{
    /// <summary>It has one.</summary>
    Estimated,

    /// <summary>The fit did not choose it.</summary>
    Fixed,

    /// <summary>It is at or next to the edge of its range, such as a probability of 0, where a standard error has no meaning.</summary>
    OnBoundary,

    /// <summary>Other values fit the data as well.</summary>
    NotIdentified,

    /// <summary>The fit has no standard errors at all. Printing it says why.</summary>
    Unavailable,
}

/// <summary>A fitted number, and how well the data determine it.</summary>
public sealed class ParameterEstimate
{
    internal ParameterEstimate(string name, double value, EstimateStatus status) => (Name, Value, Status) = (name, value, status);

    /// <summary>The scale on which an estimate is taken to be normal, so that its interval stays within its range.</summary>
    internal enum Scales
    {
        Linear,
        Log,
        Logit,
    }

    /// <summary>What it is, such as "Calm to Stormy" or "Calm mean".</summary>
    public string Name { get; }

    /// <summary>The number in the fitted model.</summary>
    public double Value { get; }

    /// <summary>Whether it has a standard error.</summary>
    public EstimateStatus Status { get; }

    /// <summary>From the observed information. It is null unless the status is <see cref="EstimateStatus.Estimated"/>.</summary>
    public double? StandardError =>
        Bell?.Spread
        * Bell?.Scale switch
        {
            Scales.Log => Value,
            Scales.Logit => Value * SpecialFunctions.Logistic(-Bell.Value.Centre),
            _ => 1,
        };

    internal (Scales Scale, double Centre, double Spread)? Bell { get; init; }

    /// <summary>
    /// A confidence interval, or null if there is no standard error. It is symmetric in the logarithm of a number that must be positive,
    /// and in the log-odds of a probability.
    /// </summary>
    /// <param name="coverage">How often such an interval should cover the true value.</param>
    public (double Low, double High)? Interval(double coverage = 0.95)
    {
        if (coverage is not (> 0 and < 1))
        {
            throw new ArgumentOutOfRangeException(
                nameof(coverage),
                Invariant($"coverage is {coverage}, but must be between 0 and 1, such as 0.95.")
            );
        }

        if (Bell is not var (scale, centre, spread))
            return null;

        double reach = -spread * Normal.InvCDF(0, 1, (1 - coverage) / 2);
        Func<double, double> back = scale switch
        {
            Scales.Log => Math.Exp,
            Scales.Logit => SpecialFunctions.Logistic,
            _ => value => value,
        };
        return (back(centre - reach), back(centre + reach));
    }

    /// <summary>The name and the value, with the standard error and the 95% interval or else the reason why there are none.</summary>
    public override string ToString() =>
        Cells() is var cells && Bell is null
            ? $"{Name}: {cells[1]} ({cells[2]})"
            : $"{Name}: {cells[1]} (standard error {cells[2]}, 95% interval {cells[3]})";

    /// <summary>A row of a table. The value has enough digits to show its standard error.</summary>
    internal string[] Cells()
    {
        double digits = 2 + Math.Ceiling(Math.Log10(Math.Abs(Value) / StandardError ?? 1));
        string Text(double number) =>
            number.ToString(Invariant($"G{(digits > 4 ? Math.Min(digits, 17) : 4)}"), CultureInfo.InvariantCulture);
        return Interval() is var (low, high)
            ? [Name, Text(Value), Invariant($"{StandardError:G3}"), $"{Text(low)} to {Text(high)}"]
            : [Name, Text(Value), Reason(), ""];
    }

    private string Reason() =>
        Status switch
        {
            EstimateStatus.Fixed => "fixed",
            EstimateStatus.OnBoundary => "on a boundary",
            EstimateStatus.NotIdentified => "not identified",
            _ => "unavailable",
        };
}
