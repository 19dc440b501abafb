namespace CopyNumber.Input;

/// <summary>Numbers the names in a column. Cells that are the same text share a number, however they were quoted.</summary>
internal sealed class NameTable
{
    private readonly Dictionary<string, int> _byCell = [],
        _byText = [];
    private readonly List<string> _names = [];
    private (string? Cell, int Index) _latest;

    public IReadOnlyList<string> Names => _names;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int IndexOf(ReadOnlySpan<char> cell)
    {
        if (_latest.Cell is not null && cell.SequenceEqual(_latest.Cell))
            return _latest.Index;

        if (!_byCell.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(cell, out string? known, out int index))
        {
            string text = TextTable.Text(cell);
            if (_byText.TryAdd(text, _names.Count))
                _names.Add(text);

            _byCell.Add(known = cell.ToString(), index = _byText[text]);
        }

        _latest = (known, index);
        return index;
    }
}
