using LossDsl.Costs;

namespace LossDsl.Review;

/// <summary>
/// Decides whether any posterior makes a call strictly the cheapest. By the minimax theorem none does exactly when some
/// mixture of other calls costs no more under every truth, which is a small linear program.
/// </summary>
internal static class Dominance
{
    /// <summary>Beyond this many states only single rivals are tried, to keep the editor quick.</summary>
    private const int MostStatesForMixtures = 32;

    private const double Tolerance = 1e-12;

    public static bool HaveEqualCalls(CostTables tables, int a, int b) => NeverCostsMore(tables, a, b) && NeverCostsMore(tables, b, a);

    /// <summary>The calls that between them always do as well, or null. A call with the very same costs is no rival.</summary>
    public static int[]? Rivals(CostTables tables, int called)
    {
        int states = tables.Count;
        int[] others = [.. Enumerable.Range(0, states).Where(other => !HaveEqualCalls(tables, other, called))];
        if (others.All(other => tables.Call[called * states + called] < tables.Call[called * states + other]))
            return null;

        if (others.Where(other => NeverCostsMore(tables, other, called)).Take(1).ToArray() is [_] single)
            return single;

        return states <= MostStatesForMixtures ? Mixture(tables, called, others) : null;
    }

    private static bool NeverCostsMore(CostTables tables, int rival, int called)
    {
        for (int row = 0; row < tables.Call.Length; row += tables.Count)
        {
            if (tables.Call[row + rival] > tables.Call[row + called])
                return false;
        }

        return true;
    }

    /// <summary>
    /// With G(truth, other) = 2 + (cost of other - cost of called) / the row's largest difference, maximises the sum of x
    /// subject to G x &lt;= 1. The game's value is 1 / sum, and the call is dominated if that is at most 2.
    /// </summary>
    private static int[]? Mixture(CostTables tables, int called, int[] others)
    {
        int rows = tables.Count,
            last = others.Length + rows;
        double[][] tableau = [.. Enumerable.Range(0, rows + 1).Select(_ => new double[last + 1])];
        for (int truth = 0; truth < rows; truth++)
        {
            double[] extra = [.. others.Select(other => tables.Call[truth * rows + other] - tables.Call[truth * rows + called])];
            double scale = Math.Max(extra.Max(Math.Abs), double.Epsilon);
            for (int i = 0; i < others.Length; i++)
                (tableau[truth][i], tableau[rows][i]) = (2 + extra[i] / scale, -1);

            tableau[truth][others.Length + truth] = tableau[truth][last] = 1;
        }

        // Bland's rule cannot cycle; the bound is against rounding.
        int[] basis = [.. Enumerable.Range(others.Length, rows)];
        for (
            int pivots = 0;
            pivots < 1000 && Array.FindIndex(tableau[rows], 0, last, value => value < -Tolerance) is >= 0 and int column;
            pivots++
        )
        {
            int row = Enumerable
                .Range(0, rows)
                .Where(i => tableau[i][column] > Tolerance)
                .OrderBy(i => (tableau[i][last] / tableau[i][column], basis[i]))
                .DefaultIfEmpty(-1)
                .First();
            if (row < 0)
                return null;

            Pivot(tableau, row, basis[row] = column);
        }

        return tableau[rows][last] >= 0.5 - Tolerance
            ?
            [
                .. Enumerable
                    .Range(0, rows)
                    .Where(i => basis[i] < others.Length && tableau[i][last] > Tolerance)
                    .Select(i => others[basis[i]])
                    .OrderBy(other => other),
            ]
            : null;
    }

    private static void Pivot(double[][] tableau, int row, int column)
    {
        double pivot = tableau[row][column];
        tableau[row] = [.. tableau[row].Select(value => value / pivot)];
        foreach (double[] other in tableau.Where((_, i) => i != row))
        {
            double factor = other[column];
            for (int j = 0; j < other.Length; j++)
                other[j] -= factor * tableau[row][j];
        }
    }
}
