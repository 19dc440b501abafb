using Point = MathNet.Numerics.LinearAlgebra.Vector<double>;

namespace LossDsl.Fitting;

/// <summary>
/// Finds the transitions that covariates predict perfectly. Their likelihood keeps rising as the effects grow, so the information that
/// the steps would give without effects has all but vanished with them.
/// </summary>
internal sealed class Separation
{
    /// <summary>A transition that is expected less often than this is on the boundary, and says nothing of its effects.</summary>
    public const double LeastCount = 0.1;

    /// <summary>Variances of an effect for one standard deviation of its covariate.</summary>
    private const double Useless = 100,
        Flat = 1e8;

    private readonly List<string> _notes = [];

    /// <param name="regression">Its pairs are those of the fitted model.</param>
    /// <param name="steps">The fitted ones.</param>
    /// <param name="counts">By cell, with the pseudocounts.</param>
    public Separation(Regression regression, CovariateMatrix steps, double[] counts)
    {
        IsSeparated = new bool[counts.Length];
        for (int from = 0; from < steps.States; from++)
        {
            if (Regression.Taken(counts, steps.States, from, LeastCount) is [_, _, ..] cells)
                Review(regression.Design, regression.Row(cells), steps, counts);
        }
    }

    /// <summary>By cell, whether it is separated from the most taken of its row.</summary>
    public bool[] IsSeparated { get; }

    public IReadOnlyList<string> Notes => _notes;

    private void Review(Design design, RowLikelihood row, CovariateMatrix steps, double[] counts)
    {
        double[] fitted = row.CoefficientsOf(steps),
            even = [.. fitted.Select((_, i) => i % design.Terms == 0 ? Math.Log(counts[row.Cells[i / design.Terms]]) : 0)];
        Point variances = row.Variances(row.At(fitted).Information),
            without = row.Variances(row.At(even).Information);
        double Standard(Point all, int k, int c) => all[(k - 1) * design.Terms + 1 + c] * design.Spreads[c] * design.Spreads[c];
        double Size(int k, int c) => Math.Abs(fitted[k * design.Terms + 1 + c]) * design.Spreads[c];
        string Names(IEnumerable<int> covariates) => string.Join(", ", covariates.Select(c => design.Names[c]));

        int[] all = [.. Enumerable.Range(0, design.Names.Length)],
            flat = [.. all.Where(c => Standard(without, 1, c) > Flat)];
        if (flat is [_, ..])
        {
            var (state, verb) = (steps.Space.Names[row.Cells[0] / steps.States], flat is [_] ? "is constant" : "are constant or collinear");
            _notes.Add($"At the sites in {state}, {Names(flat)} {verb}, so those effects on leaving it are not identified.");
        }

        for (int k = 1; k < row.Cells.Length; k++)
        {
            // Across a thin margin, the effects are stopped before they lose all information.
            bool isStopped = Math.Abs(fitted[k * design.Terms]) >= Regression.Wall - 1;
            int[] lost =
            [
                .. all.Except(flat)
                    .Where(c =>
                        isStopped
                        || Standard(variances, k, c) > Math.Max(Useless * Math.Max(1, Standard(without, k, c)), Size(k, c) * Size(k, c))
                    ),
            ];
            if (!(IsSeparated[row.Cells[k]] = lost is [_, ..]))
                continue;

            _notes.Add(
                $"There is perfect separation by {Names(lost.Where(c => 4 * Size(k, c) >= lost.Max(other => Size(k, other))))} between "
                    + $"{steps.NameOf(row.Cells[k])} and {steps.NameOf(row.Cells[0])}, "
                    + "so the effects there grow without limit and their sizes mean nothing."
            );
        }
    }
}
