using LossDsl.Sweeps;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace LossDsl;

internal sealed class GaussianEmission(double[] means, double[] sds, bool sharesScale)
    : LocationScaleEmission("Gaussian", ["mean", "sd"], Interleave(means, sds), means.Length, sharesScale)
{
    private readonly double[] _precisions = [.. sds.Select(sd => Constants.Sqrt1Over2 / sd)];
    private readonly double[] _peaks = [.. sds.Select(sd => -Math.Log(sd) - Constants.LogSqrt2Pi)];

    public override void LogLikelihoods(Series series, int start, Span<double> destination)
    {
        for (int i = 0; i < destination.Length; start++)
        {
            for (int k = 0; k < means.Length; k++)
            {
                double z = (series[start] - means[k]) * _precisions[k];
                destination[i++] = double.IsNaN(z) ? 0 : _peaks[k] - z * z;
            }
        }
    }

    public override void Sample(Random random, int state, Series before, Span<double> observation) => observation[0] = Normal.Sample(random, means[state], sds[state]);

    public override ParametricEmission WithParameters(ReadOnlySpan<double> parameters) =>
        SharesScale ? Emissions.Gaussian(Column(parameters, 0), Common(parameters, 1)) : Emissions.Gaussian(Column(parameters, 0), Column(parameters, 1));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal override unsafe void LogLikelihoods(EmissionBlock block, Vec* destination)
    {
        Vec* observations = block.Observations(), end = observations + block.Sites;
        int states = means.Length;
        for (int k = 0; k < states; k++)
        {
            Vec mean = new(means[k]), precision = new(_precisions[k]), peak = new(_peaks[k]);
            for (Vec* y = observations, target = destination + k; y < end; y++, target += states)
            {
                Vec z = (*y - mean) * precision;
                *target = Vector.ConditionalSelect(Vector.Equals(z, z), peak - z * z, Vec.Zero);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal override unsafe bool TryAccumulate(EmissionBlock block, Vec* weights, Vec* statistics)
    {
        Vec* observations = block.Observations(), end = observations + block.Sites;
        int states = means.Length;
        for (int k = 0; k < states; k++, statistics += StatisticCount)
        {
            Vec mean = new(means[k]), total = default, first = default, second = default;
            for (Vec* y = observations, weight = weights + k; y < end; y++, weight += states)
            {
                Vector<long> isSeen = Vector.Equals(*y, *y);
                Vec distance = Vector.ConditionalSelect(isSeen, *y - mean, Vec.Zero), moment = *weight * distance;
                total += Vector.ConditionalSelect(isSeen, *weight, Vec.Zero);
                first += moment;
                second += moment * distance;
            }

            (statistics[0], statistics[1], statistics[2], statistics[3]) = (statistics[0] + total, statistics[1] + total, statistics[2] + first, statistics[3] + second);
        }

        return true;
    }

    protected override double Trust(int state, double distance) => 1;
}
