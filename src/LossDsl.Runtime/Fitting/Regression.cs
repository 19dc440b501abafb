using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Optimization;
using Point = MathNet.Numerics.LinearAlgebra.Vector<double>;

namespace LossDsl.Fitting;

/// <summary>The M step for transitions that depend on covariates: a regression for each state that is left.</summary>
internal sealed class Regression
{
    /// <summary>An intercept is held within this much of its row's baseline, so that the matrix at the centres stays in range.</summary>
    public const double Wall = 300;

    /// <summary>A step need only improve, and the next goes on from it.</summary>
    private const int MostEvaluations = 40;

    private readonly FitOptions _options;

    public Regression(CovariateMatrix steps, Observations observations, FitOptions options)
    {
        (Design, _options) = (new(steps, observations), options);
        Pairs = new double[Check.TableSize(Design.Sites + Vec.Count, steps.Matrix.Length, "A table of pair probabilities")];

        // The pseudocounts are one more site, at the centres.
        for (int cell = 0; cell < steps.Matrix.Length; cell++)
            Pairs[Design.Sites * steps.Matrix.Length + cell] = steps.Matrix[cell] > 0 ? options.Pseudocount : 0;
    }

    public Design Design { get; }

    /// <summary>By site, S x S probabilities, which each E step writes.</summary>
    public double[] Pairs { get; }

    public RowLikelihood Row(int[] cells) => new(Design, Pairs, cells);

    /// <summary>The cells of a row that have more than some count, from the most taken down.</summary>
    public static int[] Taken(double[] counts, int states, int from, double least) =>
        [.. Enumerable.Range(from * states, states).Where(cell => counts[cell] > least).OrderByDescending(cell => counts[cell])];

    /// <param name="steps">Where the step starts.</param>
    /// <param name="counts">By cell, with the pseudocounts. A row of zeros stays as it is.</param>
    public CovariateMatrix Improve(CovariateMatrix steps, double[] counts)
    {
        double[] matrix = [.. steps.Matrix],
            effects = [.. steps.Effects];
        for (int from = 0, states = steps.States; from < states; from++)
        {
            if (Taken(counts, states, from, least: 1e-100) is not [_, ..] cells)
                continue;

            double[] coefficients = cells is [_]
                ? new double[Design.Terms]
                : Maximum(Row(cells), steps, [.. cells.Select(cell => counts[cell])]);
            matrix.AsSpan(from * states, states).Fill(double.NegativeInfinity);
            foreach (var (cell, own) in cells.Zip(coefficients.Chunk(Design.Terms)))
            {
                matrix[cell] = own[0];
                for (int c = 0; c < steps.InputWidth; c++)
                    effects[cell * steps.InputWidth + c] = own[1 + c] / Design.Scale(c);
            }

            Logs.Softmax(matrix.AsSpan(from * states, states));
        }

        return steps.With(matrix, effects);
    }

    private double[] Maximum(RowLikelihood row, CovariateMatrix steps, double[] counts)
    {
        double[] start = row.CoefficientsOf(steps);
        var first = row.At(start);

        // Newton's steps are poor for a transition that is taken far more or less often than expected, and scaling never does harm.
        double[] logRatios = [.. counts.Zip(first.Expected, (count, expected) => Math.Log(count / Math.Max(expected, 1e-130)))];
        if (logRatios.Any(ratio => Math.Abs(ratio) > 1))
        {
            for (int k = 1; k < counts.Length; k++)
                start[k * Design.Terms] = Math.Clamp(start[k * Design.Terms] + logRatios[k] - logRatios[0], -Wall, Wall);

            first = row.At(start);
        }

        var (best, most, evaluations) = (start, double.NegativeInfinity, 0);
        try
        {
            new NewtonMinimizer(double.Epsilon, MostEvaluations, useLineSearch: true).FindMinimum(
                ObjectiveFunction.GradientHessian(Evaluate),
                Point.Build.Dense(row.Size)
            );
        }
        catch (OptimizationException)
        {
            // The best point so far is an improvement, which is all that EM needs.
        }

        return best;

        (double, Point, Matrix<double>) Evaluate(Point change)
        {
            _options.CancellationToken.ThrowIfCancellationRequested();
            double[] point = row.Moved(start, change);
            var (value, score, information, _) = evaluations == 0 ? first : row.At(point);
            for (int k = 1, a = 0; k < counts.Length; k++, a += Design.Basis.ColumnCount)
            {
                if (point[k * Design.Terms] - Math.Clamp(point[k * Design.Terms], -Wall, Wall) is not 0 and var excess)
                    (value, score[a], information[a, a]) = (value - excess * excess / 2, score[a] - excess, information[a, a] + 1);
            }

            // A little damping keeps a direction still where the data say nothing of it.
            information += Matrix<double>.Build.DenseDiagonal(row.Size, 1e-9 + 1e-12 * information.Trace());
            bool isBest = value > most;
            (best, most) = isBest ? (point, value) : (best, most);
            return ++evaluations == MostEvaluations || !double.IsFinite(value)
                ? throw new MaximumIterationsException("The evaluations are used up.")
                : (-value, isBest && score * information.Solve(score) < 1e-13 * (1 - value) ? 0 * score : -score, information);
        }
    }
}
