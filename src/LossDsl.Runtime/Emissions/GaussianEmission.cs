using LossDsl.Kernels;
using MathNet.Numerics;
using Normal = MathNet.Numerics.Distributions.Normal;

namespace LossDsl;

internal sealed class GaussianEmission(double[] means, double[] sds, bool sharesScale)
    : LocationScaleEmission("Gaussian", ["mean", "sd"], Interleave(means, sds), means.Length, sharesScale)
{
    /// <summary>Within this many standard deviations of some mean, a likelihood is large enough as it stands.</summary>
    private const double Reach = 12;

    private readonly (double Low, double High) _covered = Covered(means, sds);
    private readonly double _highestPeak = -Math.Log(sds.Min()) - Constants.LogSqrt2Pi;
    private readonly double[] _precisions = [.. sds.Select(sd => Constants.Sqrt1Over2 / sd)];
    private readonly double[] _peaks = [.. sds.Select(sd => -Math.Log(sd) - Constants.LogSqrt2Pi)];

    public override double MeanObservation(int state, int column) => means[state];

    public override void Sample(Random random, int state, Series before, Span<double> observation) =>
        observation[0] = Normal.Sample(random, means[state], sds[state]);

    public override ParametricEmission WithParameters(ReadOnlySpan<double> parameters) =>
        SharesScale
            ? Emissions.Gaussian(Column(parameters, 0), Common(parameters, 1))
            : Emissions.Gaussian(Column(parameters, 0), Column(parameters, 1));

    /// <summary>Where every observation is near some mean, one pass does: no site's greatest log-likelihood needs finding.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal override unsafe bool TryLikelihoods(EmissionBlock block, Vec* destination, out Vec removed)
    {
        Vec* observations = block.Observations();
        Vec low = new(_covered.Low),
            high = new(_covered.High);
        Vector<long> isCovered = Vector<long>.AllBitsSet;
        for (Vec* y = observations, end = y + block.Sites; y < end; y++)
            isCovered &= Vector.GreaterThan(*y, low) & Vector.LessThan(*y, high);

        removed = new(_highestPeak * block.Sites);
        if (isCovered != Vector<long>.AllBitsSet)
            return false;

        // Bell takes a state's sites in fours. The few that are left over go with all their states together.
        int states = means.Length,
            whole = block.Sites & ~3;
        for (int k = 0; k < states; k++)
        {
            var (bend, peak) = (-_precisions[k] * _precisions[k] * Exponential.Log2E, (_peaks[k] - _highestPeak) * Exponential.Log2E);
            Exponential.Bell(observations, whole, means[k], bend, peak, destination + k, states);
            for (int site = whole; site < block.Sites; site++)
                destination[site * states + k] = Exponential.Parabola(observations[site] - new Vec(means[k]), new(bend), new(peak));
        }

        Exponential.InPlace(destination + whole * states, (block.Sites - whole) * states);
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal override unsafe bool TryAccumulate(EmissionBlock block, Vec* weights, Vec* statistics)
    {
        Vec* observations = block.Observations(),
            end = observations + block.Sites;
        int states = means.Length;
        for (int k = 0; k < states; k++, statistics += StatisticCount)
        {
            Vec mean = new(means[k]),
                total = default,
                first = default,
                second = default;
            for (Vec* y = observations, weight = weights + k; y < end; y++, weight += states)
            {
                Vector<long> isSeen = Vector.Equals(*y, *y);
                Vec distance = Vector.ConditionalSelect(isSeen, *y - mean, Vec.Zero),
                    moment = *weight * distance;
                total += Vector.ConditionalSelect(isSeen, *weight, Vec.Zero);
                first += moment;
                second += moment * distance;
            }

            (statistics[0], statistics[1], statistics[2], statistics[3]) = (
                statistics[0] + total,
                statistics[1] + total,
                statistics[2] + first,
                statistics[3] + second
            );
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void VectorLogLikelihoods(LikelihoodBlock block)
    {
        ReadOnlySpan<Vec> y = block.Values();
        for (int k = 0; k < means.Length; k++)
        {
            Span<Vec> logs = block.Results(k)[..y.Length];
            var (mean, precision, peak) = (new Vec(means[k]), new Vec(_precisions[k]), new Vec(_peaks[k]));
            for (int i = 0; i < y.Length; i++)
            {
                Vec z = (y[i] - mean) * precision;
                logs[i] = peak - z * z;
            }
        }
    }

    protected override double Trust(int state, double distance) => 1;

    /// <summary>The unbroken range around the middle state that is within reach of the means; empty if the widths are extreme.</summary>
    private static (double Low, double High) Covered(double[] means, double[] sds)
    {
        (double Low, double High)[] reaches = [.. means.Zip(sds, (mean, sd) => (mean - Reach * sd, mean + Reach * sd)).Order()];
        var (low, high) = reaches[reaches.Length / 2];
        foreach (var reach in reaches.Concat(Enumerable.Reverse(reaches)).Where(reach => reach.Low <= high && reach.High >= low))
            (low, high) = (Math.Min(low, reach.Low), Math.Max(high, reach.High));

        return sds.Max() < 1e6 * sds.Min() && sds.Min() is > 1e-100 and < 1e100 ? (low, high) : default;
    }
}
