using LossDsl.Kernels;
using MathNet.Numerics.LinearAlgebra;
using Point = MathNet.Numerics.LinearAlgebra.Vector<double>;

namespace LossDsl.Fitting;

/// <summary>
/// The expected log-likelihood of the steps from one state, which is that of a multinomial logistic regression with fractional responses.
/// </summary>
/// <param name="design">The covariates.</param>
/// <param name="pairs">By site, S x S probabilities, in as many rows as the design's values have.</param>
/// <param name="cells">The transitions that are taken. The coefficients of the first are the baseline, which does not move.</param>
internal sealed unsafe class RowLikelihood(Design design, double[] pairs, int[] cells)
{
    private readonly VectorTables _tables = new(7);

    /// <summary>From the free directions of every cell but the first to their coefficients.</summary>
    private readonly Matrix<double> _basis = Matrix<double>.Build.DenseIdentity(cells.Length - 1).KroneckerProduct(design.Basis);

    public int[] Cells => cells;

    /// <summary>The number of free directions.</summary>
    public int Size => _basis.ColumnCount;

    /// <summary>By cell and term, relative to the first cell's.</summary>
    public double[] CoefficientsOf(CovariateMatrix steps) =>
        [
            .. from cell in cells
            from term in Enumerable.Range(0, design.Terms)
            select Coefficient(steps, cell, term) - Coefficient(steps, cells[0], term),
        ];

    public double[] Moved(double[] coefficients, Point change) =>
        [.. coefficients[..design.Terms], .. (_basis * change).Select((shift, i) => coefficients[design.Terms + i] + shift)];

    /// <summary>By cell after the first and by term, the variances that some information leaves. A flat one is huge.</summary>
    public Point Variances(Matrix<double> information) =>
        (_basis * (information + Matrix<double>.Build.DenseIdentity(Size) * 1e-12).Solve(_basis.Transpose())).Diagonal().PointwiseAbs();

    /// <summary>The derivatives are along the free directions. The expected counts are by cell.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (double Value, Point Score, Matrix<double> Information, double[] Expected) At(double[] coefficients)
    {
        int terms = design.Terms,
            rows = design.Values.Length / (terms - 1),
            width = pairs.Length / rows,
            count = cells.Length,
            size = (count - 1) * terms;
        _tables.Rewind();
        Vec* x = _tables.Take(terms),
            taken = _tables.Take(count),
            logits = _tables.Take(count),
            shares = _tables.Take(count + 3),
            expected = Cleared(count),
            score = Cleared(size),
            information = Cleared(size * size);
        Vec value = Vec.Zero;
        x[0] = Vec.One;
        for (int site = 0; site + Vec.Count <= rows; site += Vec.Count)
        {
            for (int lane = 0; lane < Vec.Count; lane++)
            {
                for (int term = 1; term < terms; term++)
                    Lanes.At(x + term, lane) = design.Values[(site + lane) * (terms - 1) + term - 1];

                for (int k = 0; k < count; k++)
                    Lanes.At(taken + k, lane) = pairs[(site + lane) * width + cells[k]];
            }

            Vec top = new(double.MinValue),
                total = Vec.Zero,
                sum = Vec.Zero;
            for (int k = 0; k < count; k++)
            {
                Vec logit = Vec.Zero;
                for (int term = 0; term < terms; term++)
                    logit = Lanes.MultiplyAdd(new(coefficients[k * terms + term]), x[term], logit);

                (top, total) = (Lanes.Max(top, logits[k] = logit), total + taken[k]);
            }

            for (int k = 0; k < count; k++)
                (value, shares[k]) = (value + taken[k] * (logits[k] - top), (logits[k] - top) * Exponential.Log2E);

            Exponential.InPlace(shares, count);
            for (int k = 0; k < count; k++)
                sum += shares[k];

            value -= total * Logarithm.Of(new(sum, sum, sum, sum)).A;
            Vec norm = Vec.One / sum;
            for (int k = 0; k < count; k++)
                expected[k] += total * (shares[k] *= norm);

            AddDerivatives(x, taken + 1, shares + 1, total, score, information);
        }

        Matrix<double> symmetric = Matrix<double>.Build.Dense(
            size,
            size,
            (a, b) => Vector.Sum(information[Math.Max(a, b) * size + Math.Min(a, b)])
        );
        return (
            Vector.Sum(value),
            Point.Build.Dense(size, a => Vector.Sum(score[a])) * _basis,
            _basis.TransposeThisAndMultiply(symmetric * _basis),
            [.. cells.Select((_, k) => Vector.Sum(expected[k]))]
        );
    }

    /// <summary>Only the lower triangle of the information.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddDerivatives(Vec* x, Vec* taken, Vec* shares, Vec total, Vec* score, Vec* information)
    {
        nint terms = design.Terms,
            count = cells.Length - 1;
        for (nint k = 0; k < count; k++)
        {
            Vec due = total * shares[k];
            for (nint a = 0; a < terms; a++, information += count * terms)
            {
                score[k * terms + a] += (taken[k] - due) * x[a];
                for (nint l = 0; l <= k; l++)
                {
                    Vec weight = due * x[a] * (l == k ? Vec.One - shares[l] : -shares[l]);
                    for (nint b = 0; b < terms; b++)
                        information[l * terms + b] += weight * x[b];
                }
            }
        }
    }

    private Vec* Cleared(int vectors)
    {
        Vec* sums = _tables.Take(vectors);
        new Span<Vec>(sums, vectors).Clear();
        return sums;
    }

    private double Coefficient(CovariateMatrix steps, int cell, int term) =>
        term == 0 ? -steps.MatrixCosts[cell] : steps.Effects[cell * steps.InputWidth + term - 1] * design.Scale(term - 1);
}
