using LossDsl.Kernels;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace LossDsl;

/// <summary>The density is peak * (1 + u^2)^-((df + 1) / 2), where u = (y - location) / (scale * sqrt(df)).</summary>
internal sealed class StudentTEmission(double[] locations, double[] scales, double degreesOfFreedom, bool sharesScale)
    : LocationScaleEmission(
        "StudentT",
        ["location", "scale", "degreesOfFreedom"],
        Interleave(locations, scales, [.. locations.Select(_ => degreesOfFreedom)]),
        locations.Length,
        sharesScale
    )
{
    /// <summary>Up to here, a whole power is cheaper than a logarithm and an exponential, and seldom leaves the range of doubles.</summary>
    private const int MostForPowers = 15;

    /// <summary>Beyond this u, 1 + u^2 is u^2 and would soon overflow.</summary>
    private const double Far = 1e100;

    private readonly double[] _precisions = [.. scales.Select(scale => 1 / (scale * Math.Sqrt(degreesOfFreedom)))];
    private readonly double[] _peaks = [.. scales.Select(scale => LogPeak(degreesOfFreedom) - Math.Log(scale))];
    private readonly double _narrowest = scales.Min();

    private double Power => (degreesOfFreedom + 1) / 2;

    public override double MeanObservation(int state, int column) => degreesOfFreedom > 1 ? locations[state] : double.NaN;

    public override void Sample(Random random, int state, Series before, Span<double> observation) =>
        observation[0] = StudentT.Sample(random, locations[state], scales[state], degreesOfFreedom);

    public override ParametricEmission WithParameters(ReadOnlySpan<double> parameters) =>
        SharesScale
            ? Emissions.StudentT(Column(parameters, 0), Common(parameters, 1), Common(parameters, 2))
            : Emissions.StudentT(Column(parameters, 0), Column(parameters, 1), Common(parameters, 2));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal override unsafe bool TryLikelihoods(EmissionBlock block, Vec* destination, out Vec removed)
    {
        removed = Vec.Zero;
        if (!double.IsInteger(degreesOfFreedom) || degreesOfFreedom > MostForPowers)
            return false;

        Vec* observations = block.Observations(),
            end = observations + block.Sites;
        int states = locations.Length,
            whole = (int)Power;
        bool hasRoot = whole != Power;
        for (int k = 0; k < states; k++)
        {
            Vec location = new(locations[k]),
                precision = new(_precisions[k]),
                peak = new(_narrowest / scales[k]);
            for (Vec* y = observations, target = destination + k; y < end; y++, target += states)
            {
                Vec u = (*y - location) * precision,
                    sum = Lanes.MultiplyAdd(u, u, Vec.One);
                Vec power = hasRoot ? sum * Vector.SquareRoot(sum) : sum;
                for (int i = 1; i < whole; i++)
                    power *= sum;

                *target = Vector.ConditionalSelect(Vector.Equals(u, u), peak / power, Vec.One);
            }
        }

        Vec highestPeak = new(_peaks[Array.IndexOf(scales, _narrowest)]);
        for (Vec* y = observations; y < end; y++)
            removed += Vector.ConditionalSelect(Vector.Equals(*y, *y), highestPeak, Vec.Zero);

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void VectorLogLikelihoods(LikelihoodBlock block)
    {
        ReadOnlySpan<Vec> y = block.Values();
        Span<Vec> distances = block.Scratch();
        for (int k = 0; k < locations.Length; k++)
        {
            Span<Vec> logs = block.Results(k);
            var (location, precision, peak, far) = (new Vec(locations[k]), new Vec(_precisions[k]), new Vec(_peaks[k]), new Vec(Far));
            for (int i = 0; i < y.Length; i++)
            {
                Vec u = distances[i] = Vector.Abs(y[i] - location) * precision;
                logs[i] = Vector.ConditionalSelect(Vector.GreaterThan(u, far), u, Vec.One + u * u);
            }

            LikelihoodBlock.Log(logs);
            for (int i = 0; i < y.Length; i++)
            {
                // What 1 + u^2 rounded away matters once it is multiplied by many degrees of freedom.
                Vec square = distances[i] * distances[i],
                    sum = Vec.One + square,
                    rest = Vector.ConditionalSelect(Vector.GreaterThan(distances[i], far), logs[i], (square - (sum - Vec.One)) / sum);
                logs[i] = peak - (logs[i] + rest) * Power;
            }
        }
    }

    protected override double Trust(int state, double distance)
    {
        double u = distance * _precisions[state];
        return (1 + 1 / degreesOfFreedom) / (1 + u * u);
    }

    /// <summary>The log-density at the centre. With many degrees of freedom the two log-gammas cancel, so their series stands in.</summary>
    private static double LogPeak(double df) =>
        df > 500
            ? 1 / (24 * df * df * df) - 1 / (4 * df) - Constants.LogSqrt2Pi
            : SpecialFunctions.GammaLn((df + 1) / 2) - SpecialFunctions.GammaLn(df / 2) - Math.Log(df * Math.PI) / 2;
}
