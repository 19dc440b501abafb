using System.Numerics;

namespace CustomModel;

/// <summary>Noise with exponential tails about each state's centre. Written once with vectors, it runs at any width.</summary>
internal sealed class Laplace(double[] centres, double scale) : Emission(centres.Length)
{
    protected override void VectorLogLikelihoods(LikelihoodBlock block)
    {
        ReadOnlySpan<Vector<double>> y = block.Values();
        var (peak, rate) = (new Vector<double>(-Math.Log(2 * scale)), 1 / scale);
        for (int state = 0; state < StateCount; state++)
        {
            Span<Vector<double>> logs = block.Results(state);
            var centre = new Vector<double>(centres[state]);
            for (int i = 0; i < y.Length; i++)
                logs[i] = peak - Vector.Abs(y[i] - centre) * rate;
        }
    }
}
