using System.Numerics.Tensors;
using LossDsl.Kernels;

namespace LossDsl;

/// <summary>
/// A classifier's probabilities or logits, as logarithms for a <see cref="CalibratedEmission"/> to weigh. They are finite, since a
/// classifier's zero rules nothing out, and all zero only for a missing row.
/// </summary>
internal sealed class ClassifierScores(string[] names, bool areLogits) : Emission(names.Length, names.Length)
{
    public const string Probabilities = "Probabilities",
        Logits = "Logits";

    private const double LeastProbability = 1e-300,
        LeastLogit = -1e300;

    public string Family => areLogits ? Logits : Probabilities;

    /// <summary>Refuses probabilities where logarithms are expected.</summary>
    public static void RefuseAsLogs(Series series, int states, string argument)
    {
        if (AreProbabilities(series, states))
        {
            throw new ArgumentException(
                $"{argument} should be logarithms, but every row is from 0 to 1 and sums to 1, as probabilities do. "
                    + "Pass their logarithms, or give a classifier's output to Calibrate. If they are logarithms, subtract 1 from all.",
                argument
            );
        }
    }

    /// <summary>Whether several rows are there, all are distributions, and not all are just zeros and ones, as made-up scores can be.</summary>
    private static bool AreProbabilities(Series series, int states)
    {
        var (rows, hasFraction) = (0, false);
        for (int site = 0; site < series.Length; site++)
        {
            ReadOnlySpan<double> row = series.Row(site, states);
            if (double.IsNaN(row[0]))
                continue;

            if (!IsDistribution(row))
                return false;

            (rows, hasFraction) = (rows + 1, hasFraction || row.ContainsAnyExcept(0, 1));
        }

        return rows > 2 && hasFraction;
    }

    public override void LogLikelihoods(Series series, int start, Span<double> destination)
    {
        for (int at = 0; at < destination.Length; at += StateCount, start++)
        {
            ReadOnlySpan<double> row = series.Row(start, StateCount);
            double top = TensorPrimitives.Max(row);
            for (int k = 0; k < row.Length; k++)
            {
                destination[at + k] =
                    double.IsNaN(top) ? 0
                    : areLogits ? Math.Max(row[k] - top, LeastLogit) - 1
                    : Math.Log(Math.Max(row[k], LeastProbability));
            }
        }
    }

    /// <summary>
    /// Writes how far each logarithm is from its site's greatest, down to minus the floor, or e to that if these are probabilities.
    /// Also writes which sites are not missing.
    /// </summary>
    public unsafe void Shortfalls(EmissionBlock block, double floor, Vec* destination, Vector<long>* isSeen)
    {
        block.Rows(destination);
        if (!(areLogits ? TryLogits(destination, block.Sites, floor, isSeen) : TryProbabilities(destination, block.Sites, floor, isSeen)))
            Validate(block.SoFar());
    }

    internal override void Validate(Series series)
    {
        for (int site = 0, sites = series.Length, states = StateCount; site < sites; site++)
        {
            ReadOnlySpan<double> row = series.Row(site, states);
            if (!(areLogits ? AreLogits(row) : IsDistribution(row)) && row.ContainsAnyExcept(double.NaN))
                throw new ArgumentException(Fault(row, site), "observations");
        }

        ValidateForSweep(series);
    }

    internal override void ValidateForSweep(Series series)
    {
        if (areLogits && AreProbabilities(series, StateCount))
        {
            throw new ArgumentException(
                "The model takes logits, but every row is from 0 to 1 and sums to 1, as probabilities do. "
                    + "Pass their logarithms, or calibrate without the option Logits.",
                "observations"
            );
        }
    }

    /// <summary>What rounding each probability to two digits can do to their sum.</summary>
    private static double Rounding(int states) => Math.Min(0.5, 0.01 + 0.005 * states);

    private static bool IsDistribution(ReadOnlySpan<double> row) =>
        TensorPrimitives.Min(row) >= 0 && Math.Abs(TensorPrimitives.Sum(row) - 1) <= Rounding(row.Length);

    private static bool AreLogits(ReadOnlySpan<double> row) => double.IsFinite(TensorPrimitives.Max(row));

    /// <summary>False if some row is neither a distribution nor missing.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private unsafe bool TryProbabilities(Vec* rows, int sites, double floor, Vector<long>* isSeen)
    {
        nint states = StateCount;
        Vec rounding = new(Rounding(StateCount)),
            least = new(Math.Max(Math.Exp(-floor), LeastProbability));
        Vector<long> isBad = default;
        for (Vec* row = rows, end = rows + sites * states; row < end; row += states)
        {
            var (sum, top, bottom, seen) = (*row, *row, *row, Vector.Equals(*row, *row));
            for (nint k = 1; k < states; k++)
            {
                (sum, top, bottom, seen) = (
                    sum + row[k],
                    Lanes.Max(top, row[k]),
                    Lanes.Min(bottom, row[k]),
                    seen | Vector.Equals(row[k], row[k])
                );
            }

            isBad |= Vector.AndNot(
                *isSeen++ = seen,
                Vector.LessThanOrEqual(Vector.Abs(sum - Vec.One), rounding) & Vector.GreaterThanOrEqual(bottom, Vec.Zero)
            );
            Vec scale = Vec.One / top;
            for (nint k = 0; k < states; k++)
                row[k] = Lanes.Max(row[k] * scale, least);
        }

        return isBad == Vector<long>.Zero;
    }

    /// <summary>False if some row has no finite greatest logit and is not missing.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private unsafe bool TryLogits(Vec* rows, int sites, double floor, Vector<long>* isSeen)
    {
        nint states = StateCount;
        Vector<long> isBad = default;
        for (Vec* row = rows, end = rows + sites * states; row < end; row += states)
        {
            var (top, seen) = (*row, Vector.Equals(*row, *row));
            for (nint k = 1; k < states; k++)
                (top, isBad) = (Lanes.Max(top, row[k]), isBad | (seen ^ Vector.Equals(row[k], row[k])));

            isBad |= Vector.AndNot(*isSeen++ = seen, Vector.LessThan(Vector.Abs(top), new Vec(double.PositiveInfinity)));
            for (nint k = 0; k < states; k++)
                row[k] = Lanes.Max(row[k] - top, new Vec(-floor));
        }

        return isBad == Vector<long>.Zero;
    }

    private string Fault(ReadOnlySpan<double> row, int site)
    {
        for (int k = 0; k < row.Length; k++)
        {
            string? problem =
                double.IsNaN(row[k]) ? ", but other states have numbers there. A missing site is NaN for every state."
                : areLogits ? (double.IsPositiveInfinity(row[k]) ? ", but must be finite or minus infinity." : null)
                : row[k] > 1 && Math.Abs(TensorPrimitives.Sum(row) - 100) <= 100 * Rounding(row.Length)
                    ? ", but must be from 0 to 1. Divide percentages by 100."
                : row[k] is < 0 or > 1 ? ", but must be from 0 to 1. For logits or log-probabilities, calibrate with the option Logits."
                : null;
            if (problem is not null)
                return Invariant($"The {(areLogits ? "logit" : "probability")} of {names[k]} at site {site} is {row[k]}{problem}");
        }

        return areLogits
            ? Invariant($"Every logit at site {site} is minus infinity. A missing site is NaN for every state.")
            : Invariant($"The probabilities at site {site} sum to {TensorPrimitives.Sum(row):G6}, but must sum to 1 apart from rounding. ")
                + $"A site has one for each of {string.Join(", ", names)}, or is NaN for all if it is missing.";
    }
}
