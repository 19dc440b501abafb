using LossDsl.Kernels;
using LossDsl.Sweeps;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace LossDsl;

internal sealed class GaussianEmission(double[] means, double[] sds) : Emission(means.Length)
{
    private readonly double[] _precisions = [.. sds.Select(sd => Constants.Sqrt1Over2 / sd)];
    private readonly double[] _peaks = [.. sds.Select(sd => -Math.Log(sd) - Constants.LogSqrt2Pi)];

    public override void LogLikelihoods(ReadOnlySpan<double> sequence, int start, Span<double> destination)
    {
        for (int i = 0; i < destination.Length; start++)
        {
            for (int k = 0; k < means.Length; k++)
            {
                double z = (sequence[start] - means[k]) * _precisions[k];
                destination[i++] = double.IsNaN(z) ? 0 : _peaks[k] - z * z;
            }
        }
    }

    public override void Sample(Random random, int state, Span<double> sequence, int site) => sequence[site] = Normal.Sample(random, means[state], sds[state]);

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
}
