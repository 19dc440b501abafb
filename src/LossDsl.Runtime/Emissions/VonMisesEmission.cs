using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.RootFinding;

namespace LossDsl;

/// <summary>Angles in radians. The log-density is peak - concentration * (1 - cos(y - mean)).</summary>
internal sealed class VonMisesEmission : ParametricEmission
{
    /// <summary>A whole turn, as it may have been rounded in a file.</summary>
    private const double Turn = 6.3;

    /// <summary>From this concentration on, a series gives the Bessel functions to the last digit.</summary>
    private const double Narrow = 2000;

    private readonly double[] _means,
        _concentrations,
        _peaks;

    public VonMisesEmission(double[] means, double[] concentrations)
        : base("VonMises", means.Length, ["mean", "concentration"], Interleave(means, concentrations))
    {
        Check.Each(concentrations, Domain.NonNegative, "state");
        (_means, _concentrations, _peaks) = (means, concentrations, [.. concentrations.Select(LogPeak)]);
    }

    /// <summary>Of w, w sin d and w (1 - cos d), where d is the angle from the current mean.</summary>
    public override int StatisticCount => 3;

    /// <summary>Refuses what cannot be radians.</summary>
    public static void CheckAngles(Series angles, string unit, string argument)
    {
        for (int i = 0, length = angles.Length; i < length; i++)
        {
            if (Math.Abs(angles[i]) is > Turn and var size)
            {
                string advice = size <= 360 ? "It looks like degrees: multiply by π / 180." : "Subtract whole turns.";
                throw new ArgumentException(
                    Invariant($"{argument} is {angles[i]} {unit} {i}, but VonMises needs radians from -2π to 2π. {advice}"),
                    argument
                );
            }
        }
    }

    public override ParametricEmission WithParameters(ReadOnlySpan<double> parameters) =>
        new VonMisesEmission(Column(parameters, 0), Column(parameters, 1));

    /// <summary>By rejection, from a uniform angle or from the normal curve that lies above the density as 1 - cos d is at least 2 (d / π)^2.</summary>
    public override void Sample(Random random, int state, Series before, Span<double> observation)
    {
        double concentration = _concentrations[state],
            bend = concentration < 1 ? 0 : 2 / (Math.PI * Math.PI),
            angle;
        do
        {
            angle = bend == 0 ? Math.PI * (2 * random.NextDouble() - 1) : Normal.Sample(random, 0, Math.PI / 2 / Math.Sqrt(concentration));
        } while (Math.Abs(angle) > Math.PI || random.NextDouble() >= Math.Exp(concentration * (bend * angle * angle - Versine(angle))));

        observation[0] = Math.IEEERemainder(_means[state] + angle, Math.Tau);
    }

    public override void Accumulate(Series series, int start, ReadOnlySpan<double> weights, Span<double> statistics)
    {
        (double Sin, double Cos)[] halves = [.. _means.Select(mean => Math.SinCos(mean / 2))];
        for (int row = 0; row < weights.Length; row += StateCount, start++)
        {
            var (sinY, cosY) = Math.SinCos(series[start] / 2);
            for (int k = 0; k < StateCount && !double.IsNaN(sinY); k++)
            {
                // These are of half the angle from the mean.
                double sin = sinY * halves[k].Cos - cosY * halves[k].Sin,
                    cos = cosY * halves[k].Cos + sinY * halves[k].Sin;
                statistics[3 * k] += weights[row + k];
                statistics[3 * k + 1] += weights[row + k] * 2 * sin * cos;
                statistics[3 * k + 2] += weights[row + k] * 2 * sin * sin;
            }
        }
    }

    /// <summary>A mean moves the shorter way round, so one that starts near π stays there and does not leap to -π.</summary>
    public override void Maximize(ReadOnlySpan<double> statistics, Span<double> parameters, FitLimits limits)
    {
        for (int k = 0; k < StateCount; k++)
        {
            if (statistics.Slice(3 * k, 3) is not [> 0 and var weight, var sines, var versines])
                continue;

            var (side, spread) = (sines / weight, versines / weight);
            if (!limits.IsFixed("mean"))
            {
                parameters[2 * k] = (_means[k] + Math.Atan2(side, 1 - spread)) % Math.Tau;
                spread = (spread * (2 - spread) - side * side) / (1 + double.Hypot(side, 1 - spread));
            }

            parameters[2 * k + 1] = ConcentrationFor(spread, most: 1 / (limits.MinScale() * limits.MinScale()));
        }
    }

    /// <summary>1 - cos(y - mean) is half the square of the chord between the two, which loses no digits when they are close.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void VectorLogLikelihoods(LikelihoodBlock block)
    {
        Span<Vec> sines = block.Scratch(),
            cosines = block.Scratch();
        TensorPrimitives.Sin(MemoryMarshal.Cast<Vec, double>(block.Values()), MemoryMarshal.Cast<Vec, double>(sines));
        TensorPrimitives.Cos(MemoryMarshal.Cast<Vec, double>(block.Values()), MemoryMarshal.Cast<Vec, double>(cosines));
        for (int k = 0; k < StateCount; k++)
        {
            Span<Vec> logs = block.Results(k);
            var (sin, cos) = Math.SinCos(_means[k]);
            for (int i = 0; i < logs.Length; i++)
            {
                var (up, across) = (sines[i] - new Vec(sin), cosines[i] - new Vec(cos));
                logs[i] = new Vec(_peaks[k]) - (up * up + across * across) * (_concentrations[k] / 2);
            }
        }
    }

    protected override void CheckObservations(Series series) => CheckAngles(series, "at site", "observations");

    private static double Versine(double angle) => 2 * Math.Sin(angle / 2) * Math.Sin(angle / 2);

    /// <summary>-ln(2 π I0(x) e^-x).</summary>
    private static double LogPeak(double x) =>
        x < Narrow
            ? -Math.Log(Math.Tau * SpecialFunctions.BesselIScaled(0, x))
            : Math.Log(x / Math.Tau) / 2 - (1.0 / 8 + (1.0 / 16 + (25.0 / 384 + 13.0 / 128 / x) / x) / x) / x;

    /// <summary>1 - I1(x) / I0(x), the mean of 1 - cos d. It falls from 1 to 0.</summary>
    private static double Spread(double x) =>
        x < Narrow
            ? 1 - SpecialFunctions.BesselIScaled(1, x) / SpecialFunctions.BesselIScaled(0, x)
            : (1.0 / 2 + (1.0 / 8 + (1.0 / 8 + 25.0 / 128 / x) / x) / x) / x;

    private static double ConcentrationFor(double spread, double most)
    {
        const double Least = 1e-12;
        return spread <= Spread(most) ? most
            : spread >= Spread(Least) ? 0
            : Math.Exp(Brent.FindRoot(log => Math.Log(Spread(Math.Exp(log)) / spread), Math.Log(Least), Math.Log(most), 1e-12, 1000));
    }
}
