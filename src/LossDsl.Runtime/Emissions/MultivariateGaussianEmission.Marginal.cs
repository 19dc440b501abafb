using MathNet.Numerics;
using Grid = MathNet.Numerics.LinearAlgebra.Matrix<double>;

namespace LossDsl;

internal sealed partial class MultivariateGaussianEmission
{
    /// <summary>One state's distribution of the numbers that were seen, and what they say of the others.</summary>
    private sealed class Marginal
    {
        private readonly double[,] _whitening = new double[0, 0],
            _regression = new double[0, 0];
        private readonly double _peak;

        public Marginal(Grid covariance, int[] seen)
        {
            Seen = seen;
            if (seen.Length == 0)
                return;

            Grid across = Grid.Build.DenseOfColumnVectors(seen.Select(covariance.Column));
            var cholesky = Grid.Build.DenseOfRowVectors(seen.Select(across.Row)).Cholesky();
            Grid regression = cholesky.Solve(across.Transpose()).Transpose();
            (_whitening, _regression) = (cholesky.Factor.Inverse().ToArray(), regression.ToArray());
            _peak = -cholesky.DeterminantLn / 2 - seen.Length * Constants.LogSqrt2Pi;
            Uncertainty = (covariance - regression * across.Transpose())
                .MapIndexed((i, j, value) => seen.Contains(i) || seen.Contains(j) ? 0 : value)
                .ToArray();
        }

        public int[] Seen { get; }

        /// <summary>The covariance of the missing numbers, given the others.</summary>
        public double[,] Uncertainty { get; } = new double[0, 0];

        public double LogDensity(ReadOnlySpan<double> distance)
        {
            double square = 0;
            for (int i = 0; i < Seen.Length; i++)
            {
                double z = Dot(_whitening, i, distance);
                square += z * z;
            }

            return double.IsNaN(square) ? double.NegativeInfinity : _peak - square / 2;
        }

        /// <summary>The same for a block, if all numbers are seen. False if some result is NaN.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public bool VectorLogLikelihoods(LikelihoodBlock block, ReadOnlySpan<double> means, Span<Vec> z, Span<Vec> logs)
        {
            Vector<long> isNumber = Vector<long>.AllBitsSet;
            for (int row = 0; row < means.Length; row++)
            {
                // The whitening is triangular, and a row's last term goes straight into the sum of squares.
                for (int column = 0; column <= row; column++)
                {
                    ReadOnlySpan<Vec> y = block.Values(column);
                    var (mean, weight) = (new Vec(means[column]), new Vec(_whitening[row, column] * Constants.Sqrt1Over2));
                    for (int i = 0; i < y.Length; i++)
                    {
                        Vec sum = Kernels.Lanes.MultiplyAdd(y[i] - mean, weight, column == 0 ? Vec.Zero : z[i]);
                        if (column < row)
                            z[i] = sum;
                        else
                            logs[i] = (row == 0 ? new Vec(_peak) : logs[i]) - sum * sum;
                    }
                }
            }

            foreach (Vec log in logs)
                isNumber &= Vector.Equals(log, log);

            return isNumber == Vector<long>.AllBitsSet;
        }

        public void FillIn(Span<double> distance)
        {
            for (int i = 0; i < distance.Length; i++)
                distance[i] = double.IsNaN(distance[i]) ? Dot(_regression, i, distance) : distance[i];
        }

        private double Dot(double[,] matrix, int row, ReadOnlySpan<double> distance)
        {
            double sum = 0;
            for (int j = 0; j < Seen.Length; j++)
                sum += matrix[row, j] * distance[Seen[j]];

            return sum;
        }
    }
}
