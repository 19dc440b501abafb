namespace LossDsl.Calibration;

/// <summary>Notices scores whose columns are in another order than the states, as a classifier's sorted classes often are.</summary>
internal static class ColumnOrder
{
    /// <summary>Fewer labelled sites say little of which column is a state's.</summary>
    private const int FewestSites = 20;

    /// <summary>By this much, another order must raise the mean share of a state's sites that its column wins.</summary>
    private const double Gain = 0.15;

    public static string? Doubt(LabelledScores scores)
    {
        int states = scores.States;
        int[][] wins = [.. Enumerable.Range(0, states).Select(_ => new int[states])];
        for (int site = 0; site < scores.Labels.Length; site++)
        {
            if (scores.Labels[site] >= 0 && scores.Weights[site] > 0)
                wins[scores.Labels[site]][scores.Favourite(site)]++;
        }

        int[] sites = [.. wins.Select(row => row.Sum())],
            seen = [.. Enumerable.Range(0, states).Where(state => sites[state] >= FewestSites)];
        double Share(int state, int column) => wins[state][column] / (double)sites[state];

        var columnOf = new SortedDictionary<int, int>();
        var cells = seen.SelectMany(state => Enumerable.Range(0, states), (state, column) => (State: state, Column: column));
        foreach (var (state, column) in cells.OrderByDescending(cell => Share(cell.State, cell.Column)))
        {
            if (!columnOf.ContainsKey(state) && !columnOf.ContainsValue(column))
                columnOf[state] = column;
        }

        if (seen.Length < 2 || seen.Average(state => Share(state, columnOf[state]) - Share(state, state)) < Gain)
            return null;

        var moved = columnOf
            .Where(pair => pair.Key != pair.Value)
            .Select(pair => Invariant($"{scores.Chain.Space.Names[pair.Key]} as column {pair.Value}"));
        return $"The columns may not be in the order of the states: counted from 0, the labels agree far better with {string.Join(", ", moved)}.";
    }
}
