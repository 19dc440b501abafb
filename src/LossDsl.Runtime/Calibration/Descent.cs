using MathNet.Numerics.Optimization;
using Point = MathNet.Numerics.LinearAlgebra.Vector<double>;

namespace LossDsl.Calibration;

/// <summary>Minimises the penalised score of some labelled sites by L-BFGS.</summary>
internal sealed class Descent(Parameters parameters, LabelledLanes[] data, int states, CancellationToken cancellation)
{
    /// <summary>The search ends once this many improvements have gained next to nothing between them.</summary>
    private const int Patience = 6;

    /// <summary>MathNet also sizes its first step by this: to gain a hundred times as much.</summary>
    private const double GradientTolerance = 3e-5;

    private readonly int _labelled = data.Sum(sites => sites.Labelled);

    public LabelScore Score { get; } = new(states);

    /// <summary>The mean score of a labelled site plus the penalties, and its gradient.</summary>
    public (double Value, double[] Gradient) Objective(double[] point, double[] penalties)
    {
        Coefficients model = parameters.Model(point),
            derivatives = new(states);
        double value = data.Sum(sites => Score.Of(sites, model, derivatives)) / _labelled;
        double[] gradient = parameters.Gradient(point, model, derivatives);
        for (int i = 0; i < point.Length; i++)
        {
            // However the penalty was chosen, each number has a prior worth about one site.
            double penalty = penalties[i] + 1.0 / _labelled;
            value += penalty * point[i] * point[i] / 2;
            gradient[i] = gradient[i] / _labelled + penalty * point[i];
        }

        return (value, gradient);
    }

    /// <param name="start">Where to begin.</param>
    /// <param name="penalty">On the numbers that are particular to a state.</param>
    /// <param name="isFinal">Comparing penalties takes less accuracy than the model that is returned.</param>
    public double[] From(double[] start, double penalty, bool isFinal = false)
    {
        var (leastGain, evaluations) = isFinal ? (1e-6, 400) : (5e-4, 25);
        double[] penalties = parameters.Penalties(penalty),
            best = start;

        // In these units, a heavily penalised number is no steeper than the others.
        Point units = Point.Build.Dense(start.Length, i => 1 / Math.Sqrt(1 + 10 * penalties[i]));
        List<double> least = [double.MaxValue];
        try
        {
            new LimitedMemoryBfgsMinimizer(GradientTolerance, 0, 0, memory: 30).FindMinimum(
                ObjectiveFunction.Gradient(Evaluate),
                Point.Build.Dense(start).PointwiseDivide(units)
            );
        }
        catch (OptimizationException)
        {
            // A line search that finds no way down has reached the bottom.
        }

        return best;

        (double, Point) Evaluate(Point scaled)
        {
            cancellation.ThrowIfCancellationRequested();
            double[] point = [.. scaled.PointwiseMultiply(units)];
            var (value, gradient) = Objective(point, penalties);
            if (value < least[^1])
            {
                best = point;
                least.Add(value);
            }

            // The minimiser takes no rule for stopping, so it is told that it has stopped.
            bool isDone = --evaluations == 0 || (least.Count > Patience + 2 && least[^Patience] < least[^1] * (1 + leastGain));
            return isDone || !double.IsFinite(value + gradient.Sum())
                ? throw new MaximumIterationsException("The gains have become too small to matter.")
                : (value, Point.Build.Dense(gradient).PointwiseMultiply(units));
        }
    }
}
