using MathNet.Numerics.LinearAlgebra;
using Point = MathNet.Numerics.LinearAlgebra.Vector<double>;

namespace LossDsl.Fitting;

/// <summary>
/// The covariates of some data, centred and scaled so that a fit does not depend on their units. A site's terms are 1 and then these
/// covariates, and a transition has a coefficient for each term.
/// </summary>
internal sealed class Design
{
    /// <summary>A covariate is collinear if the earlier ones leave less than this share of its variance.</summary>
    private const double LeastUnexplained = 1e-10;

    private const int MostSampled = 4096;

    private readonly List<string> _notes = [];
    private readonly double[] _scales;
    private double[] _means = [];

    public Design(CovariateMatrix steps, Observations observations)
    {
        (Names, Sites) = (steps.Names, observations.Covariates.Length / steps.InputWidth);
        int[] governing =
        [
            .. SequenceLengths
                .Ranges(observations.LengthsOf(Sites))
                .SelectMany(range => Enumerable.Range(range.Start, range.End - range.Start - 1)),
        ];
        (Centres, _scales, IsAliased) = ([.. steps.Centres], [.. Names.Select(_ => 1.0)], new bool[Names.Length]);
        Values = new double[Check.TableSize(Sites + Vec.Count, Names.Length, "A table of covariates")];
        for (int c = 0; c < Names.Length && governing.Length > 0; c++)
            Standardize(observations.Covariates, c, governing);

        Matrix<double> covariance = Covariance(governing);
        Spreads = [.. covariance.Diagonal().PointwiseSqrt()];
        var directions = new List<Point>();
        for (int c = 0; c < Names.Length; c++)
        {
            Point direction = Point.Build.Dense(Names.Length, other => other == c ? 1 : 0);
            direction = directions.Aggregate(direction, (rest, earlier) => rest - earlier * (earlier * covariance * rest));
            if (direction * covariance * direction is var variance && variance > LeastUnexplained * covariance[c, c])
                directions.Add(direction / Math.Sqrt(variance));
            else
                Alias(c, direction);
        }

        Basis = Matrix<double>.Build.Dense(
            Terms,
            1 + directions.Count,
            (term, a) =>
                a * term > 0 ? directions[a - 1][term - 1]
                : a == term ? 1
                : 0
        );
    }

    public string[] Names { get; }

    public int Sites { get; }

    public int Terms => 1 + Names.Length;

    /// <summary>By covariate, its median. One far value would drag a mean away from the data.</summary>
    public double[] Centres { get; }

    /// <summary>By site and covariate. They are zero where no step follows, and in a vector's worth of rows after the last.</summary>
    public double[] Values { get; }

    /// <summary>By covariate, the standard deviation of its <see cref="Values"/>.</summary>
    public double[] Spreads { get; }

    /// <summary>
    /// Its columns are the changes of a transition's coefficients that the data can tell apart: the intercept, and then uncorrelated
    /// combinations of the covariates with unit variance.
    /// </summary>
    public Matrix<double> Basis { get; }

    /// <summary>By covariate, whether it is constant or takes part in a collinearity.</summary>
    public bool[] IsAliased { get; }

    /// <summary>Whether that leaves the matrix at covariates of zero unknown, as a constant other than zero does.</summary>
    public bool IsZeroAliased { get; private set; }

    /// <summary>Sentences that name the aliased covariates.</summary>
    public IReadOnlyList<string> Notes => _notes;

    /// <summary>What an effect in the user's units is multiplied by to give a coefficient.</summary>
    public double Scale(int covariate) => _scales[covariate];

    private void Standardize(ReadOnlySpan<double> covariates, int c, int[] governing)
    {
        var sample = new double[Math.Min(MostSampled, governing.Length)];
        for (int i = 0; i < sample.Length; i++)
            sample[i] = covariates[governing[(long)i * governing.Length / sample.Length] * Names.Length + c];

        Array.Sort(sample);
        var (centre, reach) = (Centres[c] = sample[sample.Length / 2], 0.0);
        foreach (int site in governing)
            reach = Math.Max(reach, Math.Abs(covariates[site * Names.Length + c] - centre));

        // Differences in the last bits are rounding.
        if (!(reach > 1e-15 * Math.Abs(centre) + 1e-280))
            return;

        _scales[c] = reach;
        foreach (int site in governing)
            Values[site * Names.Length + c] = (covariates[site * Names.Length + c] - centre) / reach;
    }

    private Matrix<double> Covariance(int[] governing)
    {
        int width = Names.Length,
            count = Math.Max(1, governing.Length);
        double[] means = _means = [.. Names.Select((_, c) => governing.Sum(site => Values[site * width + c]) / count)];
        return Matrix<double>.Build.Dense(
            width,
            width,
            (a, b) => governing.Sum(site => (Values[site * width + a] - means[a]) * (Values[site * width + b] - means[b])) / count
        );
    }

    private void Alias(int c, Point combination)
    {
        int[] others = [.. Enumerable.Range(0, c).Where(other => Math.Abs(combination[other]) * Spreads[other] > 1e-4 * Spreads[c])];
        foreach (int each in others.Append(c))
            IsAliased[each] = true;

        // The combination is the same at every site, and zero at covariates of zero.
        double level = combination.Select((weight, each) => weight * (_means[each] + Centres[each] / _scales[each])).Sum();
        IsZeroAliased |= Math.Abs(level) > 1e-4 * Spreads[c];
        _notes.Add(
            Spreads[c] == 0
                ? $"The covariate {Names[c]} is constant, so its effects were not fitted."
                : $"The covariate {Names[c]} is collinear with {string.Join(", ", others.Select(other => Names[other]))}, so their effects "
                    + $"cannot be told apart, and those of {Names[c]} were not fitted."
        );
    }
}
