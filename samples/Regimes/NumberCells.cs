namespace Regimes;

/// <summary>Reads a table's numbers, and keeps track of whether a column shows what its commas mean.</summary>
internal sealed class NumberCells(TextTable table)
{
    /// <summary>By column, the first cell that could be read in two ways; null once another has shown a decimal comma.</summary>
    private readonly Dictionary<int, InputException?> _doubts = [];

    public double Read(int column)
    {
        double value = table.Real(column);
        if (table[column].Contains(',') && !Numbers.MayBeGrouped(table[column]))
            _doubts[column] = null;
        else if (table[column].Contains(',') && !_doubts.ContainsKey(column))
            _doubts[column] = table.BadCell(column, "clear: its comma could mark decimals or thousands");

        return value;
    }

    public void CheckCommas()
    {
        if (_doubts.Values.OfType<InputException>().FirstOrDefault() is { } doubt)
            throw doubt;
    }
}
