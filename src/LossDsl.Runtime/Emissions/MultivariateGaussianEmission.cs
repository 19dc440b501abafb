using System.Collections.Concurrent;
using System.Runtime.InteropServices;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using Point = MathNet.Numerics.LinearAlgebra.Vector<double>;

namespace LossDsl;

/// <summary>A site may lack some of its numbers: the likelihood is that of the others, and fitting fills in their expectations.</summary>
internal sealed partial class MultivariateGaussianEmission : ParametricEmission
{
    public const string Name = "MultivariateGaussian";

    /// <summary>Which numbers a site has is kept as the bits of one word.</summary>
    public const int MostDimensions = 64;

    private const int MostCachedPatterns = 1024;

    private readonly Matrix<double>[] _covariances;
    private readonly ConcurrentDictionary<ulong, Marginal[]> _marginals = new();
    private Marginal[]? _complete;

    /// <param name="parameters">For each state, its means and then its covariance matrix by rows.</param>
    /// <param name="dimension">The numbers at a site.</param>
    public MultivariateGaussianEmission(double[] parameters, int dimension)
        : base(Name, parameters.Length / (dimension * (dimension + 1)), Names(dimension), parameters, dimension)
    {
        _covariances =
        [
            .. parameters
                .Chunk(ParameterNames.Length)
                .Select(row => Matrix<double>.Build.DenseOfRowMajor(dimension, dimension, row[dimension..])),
        ];
        for (int k = 0; k < StateCount; k++)
        {
            Matrix<double> covariance = _covariances[k];
            Point sds = covariance.Diagonal().PointwiseAbs().PointwiseSqrt();
            bool isSymmetric = covariance
                .EnumerateIndexed()
                .All(cell => Math.Abs(cell.Item3 - covariance[cell.Item2, cell.Item1]) <= 1e-9 * sds[cell.Item1] * sds[cell.Item2]);
            if (!isSymmetric || !IsPositiveDefinite(_covariances[k] = Symmetric(covariance)))
            {
                throw new ArgumentException(
                    Invariant($"covariances is not {(isSymmetric ? "positive definite" : "symmetric")} for state {k}."),
                    "covariances"
                );
            }
        }
    }

    /// <summary>The weight, and the first and second moments about the current mean.</summary>
    public override int StatisticCount => 1 + ParameterNames.Length;

    private ulong Complete => ulong.MaxValue >> (MostDimensions - Dimension);

    public override ParametricEmission WithParameters(ReadOnlySpan<double> parameters)
    {
        Check.Length(parameters.Length, Parameters.Length, "the means and covariances of each state", nameof(parameters));
        return new MultivariateGaussianEmission(parameters.ToArray(), Dimension);
    }

    public override int FreeParameterCount(FitLimits limits) =>
        StateCount * ((limits.IsFixed("mean") ? 0 : Dimension) + (limits.IsFixed("covariance") ? 0 : Dimension * (Dimension + 1) / 2));

    public override IEnumerable<double[]> FreeDirections(FitLimits limits) =>
        DirectionsOfParameters(limits, ..Dimension)
            .Concat(
                from state in Enumerable.Range(0, limits.IsFixed("covariance") ? 0 : StateCount)
                let first = state * ParameterNames.Length + Dimension
                from i in Enumerable.Range(0, Dimension)
                from j in Enumerable.Range(0, i + 1)
                select Direction(index => index - first == i * Dimension + j || index - first == j * Dimension + i ? 1 : 0)
            );

    public override double MeanObservation(int state, int column) => Parameters[state * ParameterNames.Length + column];

    public override void Sample(Random random, int state, Series before, Span<double> observation)
    {
        Point noise = _covariances[state].Cholesky().Factor * Point.Build.Dense(Dimension, _ => Normal.Sample(random, 0, 1));
        for (int i = 0; i < Dimension; i++)
            observation[i] = MeanObservation(state, i) + noise[i];
    }

    public override void Accumulate(Series series, int start, ReadOnlySpan<double> weights, Span<double> statistics)
    {
        Span<double> distance = stackalloc double[Dimension];
        for (int row = 0; row < weights.Length; row += StateCount, start++)
        {
            Marginal[] marginals = MarginalsAt(series, start);
            for (int k = 0; k < StateCount && marginals[k].Seen.Length > 0; k++)
            {
                Span<double> sums = statistics.Slice(k * StatisticCount, StatisticCount);
                double weight = weights[row + k];
                marginals[k].FillIn(Distance(series, start, k, distance));
                sums[0] += weight;
                for (int i = 0; i < Dimension && weight > 0; i++)
                {
                    sums[1 + i] += weight * distance[i];
                    for (int j = 0; j < Dimension; j++)
                        sums[1 + Dimension + i * Dimension + j] += weight * (distance[i] * distance[j] + marginals[k].Uncertainty[i, j]);
                }
            }
        }
    }

    public override void Maximize(ReadOnlySpan<double> statistics, Span<double> parameters, FitLimits limits)
    {
        Matrix<double> floor = Matrix<double>.Build.DenseDiagonal(Dimension, Dimension, limits.MinScale);
        for (int k = 0; k < StateCount; k++)
        {
            double[] sums = statistics.Slice(k * StatisticCount, StatisticCount).ToArray();
            if (sums[0] == 0)
                continue;

            Point shift = Point.Build.Dense(Dimension, i => limits.IsFixed("mean") ? 0 : sums[1 + i] / sums[0]);
            Matrix<double> spread =
                Matrix<double>.Build.DenseOfRowMajor(Dimension, Dimension, sums[(1 + Dimension)..]) / sums[0] - shift.OuterProduct(shift);

            // A floor that is far below the other directions would be lost to rounding, so a matrix that it leaves singular is refused.
            spread = Floored(Symmetric(spread), floor);
            Matrix<double> unit = Matrix<double>.Build.DenseOfDiagonalVector(spread.Diagonal().PointwisePower(-0.5));
            if (!(Symmetric(unit * spread * unit).Evd(Symmetricity.Symmetric).D.Diagonal().Minimum() > 1e-13))
                throw new ArgumentException(Invariant($"The covariance of state {k} became singular."));

            Span<double> own = parameters.Slice(k * ParameterNames.Length, ParameterNames.Length);
            Symmetric(spread).ToRowMajorArray().CopyTo(own[Dimension..]);
            for (int i = 0; i < Dimension; i++)
                own[i] += shift[i];
        }
    }

    internal override double[] Locations(int column) => Column(column);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void VectorLogLikelihoods(LikelihoodBlock block)
    {
        Marginal[] complete = _complete ??= NewMarginals(Complete);
        Span<Vec> scratch = block.Scratch();
        bool areNumbers = true;
        for (int k = 0; k < StateCount; k++)
        {
            areNumbers &= complete[k]
                .VectorLogLikelihoods(block, Parameters.AsSpan(k * ParameterNames.Length, Dimension), scratch, block.Results(k));
        }

        if (!areNumbers)
            MendOneByOne(block);
    }

    private static Matrix<double> Symmetric(Matrix<double> matrix) => (matrix + matrix.Transpose()) / 2;

    /// <summary>In units of the floor, the best matrix that is wide enough in every direction has its small eigenvalues raised to 1.</summary>
    private static Matrix<double> Floored(Matrix<double> spread, Matrix<double> floor)
    {
        if (IsPositiveDefinite(spread - floor * floor))
            return spread;

        Matrix<double> unfloor = floor.Inverse();
        var eigen = Symmetric(unfloor * spread * unfloor).Evd(Symmetricity.Symmetric);
        Matrix<double> raised = Matrix<double>.Build.DenseOfDiagonalVector(eigen.D.Diagonal().PointwiseMaximum(1));
        return floor * eigen.EigenVectors * raised * eigen.EigenVectors.Transpose() * floor;
    }

    private static bool IsPositiveDefinite(Matrix<double> matrix)
    {
        try
        {
            return double.IsFinite(matrix.Cholesky().DeterminantLn);
        }
        catch (ArgumentException)
        {
            return false;
        }
    }

    private static IEnumerable<string> Names(int dimension) =>
        Enumerable
            .Range(0, dimension)
            .Select(i => Invariant($"mean[{i}]"))
            .Concat(
                Enumerable.Range(0, dimension * dimension).Select(cell => Invariant($"covariance[{cell / dimension},{cell % dimension}]"))
            );

    /// <summary>A site that lacks some numbers, or has an infinite one, has come out as NaN.</summary>
    private void MendOneByOne(LikelihoodBlock block)
    {
        Span<double> row = stackalloc double[Dimension],
            distance = stackalloc double[Dimension];
        for (int k = 0; k < StateCount; k++)
        {
            Span<double> logs = MemoryMarshal.Cast<Vec, double>(block.Results(k));
            for (int site = 0; site < logs.Length; site++)
            {
                if (!double.IsNaN(logs[site]))
                    continue;

                for (int i = 0; i < Dimension; i++)
                    row[i] = MemoryMarshal.Cast<Vec, double>(block.Values(i))[site];

                var series = new Series(row, Dimension);
                logs[site] = MarginalsAt(series, 0)[k].LogDensity(Distance(series, 0, k, distance));
            }
        }
    }

    private Span<double> Distance(Series series, int site, int state, Span<double> distance)
    {
        for (int i = 0; i < Dimension; i++)
            distance[i] = series[site, i] - MeanObservation(state, i);

        return distance;
    }

    private Marginal[] MarginalsAt(Series series, int site)
    {
        ulong pattern = Complete;
        for (int i = 0; i < Dimension; i++)
            pattern ^= double.IsNaN(series[site, i]) ? 1UL << i : 0;

        return _marginals.TryGetValue(pattern, out Marginal[]? known) ? known : NewMarginals(pattern);
    }

    private Marginal[] NewMarginals(ulong pattern)
    {
        int[] seen = [.. Enumerable.Range(0, Dimension).Where(i => (pattern >> i & 1) == 1)];
        Marginal[] marginals = [.. _covariances.Select(covariance => new Marginal(covariance, seen))];
        return _marginals.Count < MostCachedPatterns ? _marginals.GetOrAdd(pattern, marginals) : marginals;
    }
}
