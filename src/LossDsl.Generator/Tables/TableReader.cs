using LossDsl.Declarations;
using LossDsl.Diagnostics;
using Microsoft.CodeAnalysis.Text;

namespace LossDsl.Tables;

/// <summary>A table's costs in the order of <see cref="Tables.Cells"/>, and where each was written.</summary>
internal sealed record LabelledTable(double[] Costs, TextSpan[] Cells);

/// <summary>Checks a grid against a space: first its labels, then its shape, then its numbers, so that one mistake gives one error.</summary>
internal sealed class TableReader
{
    public const int MostCharacters = 4_000_000;
    private const int MostFindings = 10;

    private readonly TableDeclaration _table;
    private readonly LossDeclaration _loss;
    private readonly Labels _labels;
    private readonly List<Finding> _findings = [];
    private readonly int _side;

    private TableReader(TableDeclaration table, LossDeclaration loss) =>
        (_table, _loss, _labels, _side) = (table, loss, new(table.Kind, loss.Space), Cells.Side(table.Kind, loss.Space.Count));

    /// <summary>Null if the table has an error.</summary>
    public static LabelledTable? Read(TableDeclaration table, LossDeclaration loss, bool[] allowed, List<Finding> findings)
    {
        var reader = new TableReader(table, loss);
        LabelledTable? read = reader.Read(allowed);
        findings.AddRange(reader._findings);
        return reader._findings.Count == 0 ? read : null;
    }

    private LabelledTable? Read(bool[] allowed)
    {
        string text = _table.Text!;
        if (text.Length > MostCharacters)
        {
            string excess = FormattableString.Invariant(
                $"The table has {text.Length} characters, and the limit is {MostCharacters}. Remove what is not part of it"
            );
            _findings.Add(new(Catalogue.TooLarge, new(_table.Attribute), excess));
            return null;
        }

        if (Grid.Parse(text, cell => _labels.IsTransposed(cell) is not null) is not { } grid)
        {
            GridCell corner = Grid.LikelyCorner(text);
            var (rowAxis, columnAxis) = _labels.Axes;
            string found =
                corner.Text.Length == 0
                    ? "The table has no corner cell"
                    : $"The corner cell '{Shorten(corner.Text)}' does not say which way the table reads";
            Report(Catalogue.NoCorner, corner.Span, found, $"{rowAxis} \\ {columnAxis}", $"{columnAxis} \\ {rowAxis}");
            return null;
        }

        grid = WithoutNotes(grid);
        int[] columns = Identify(grid.Header.Skip(1), "column"),
            rows = Identify(grid.Rows.Select(row => row[0]), "row");
        if (_findings.Count == 0)
            CheckShape(grid, rows, columns);

        return _findings.Count == 0 ? ReadCosts(grid, rows, columns, allowed) : null;
    }

    /// <summary>A row, or the columns at the right, with neither a state's name nor a cost.</summary>
    private Grid WithoutNotes(Grid grid)
    {
        GridCell[][] rows =
        [
            .. grid.Rows.Where(row => _labels.Find(row[0].Text) >= 0 || row.Skip(1).Any(cell => cell.Text.Any(char.IsDigit))),
        ];
        int width = Array.FindLastIndex(grid.Header, cell => _labels.Find(cell.Text) >= 0) + 1;

        // A number there is a cost under a misspelt name, or one that a stray delimiter has pushed along.
        bool endsInNotes =
            width > 1 && width < grid.Header.Length && !rows.Any(row => row.Skip(width).Any(cell => LooksLikeCost(cell.Text)));
        return endsInNotes
            ? new(grid.Delimiter, [.. grid.Header.Take(width)], [.. rows.Select(row => row.Take(width).ToArray())])
            : grid with
            {
                Rows = rows,
            };

        static bool LooksLikeCost(string text) => text.Any(char.IsDigit) && text.Count(char.IsLetter) <= 1;
    }

    private int[] Identify(IEnumerable<GridCell> cells, string axis)
    {
        var labels = new List<int>();
        var seen = new HashSet<int>();
        foreach (GridCell cell in cells.TakeWhile(_ => _findings.Count < MostFindings))
        {
            int label = _labels.Find(cell.Text);
            labels.Add(label);
            if (label >= 0 && !seen.Add(label))
                Report(Catalogue.RepeatedLabel, cell.Span, axis, _labels.Name(label));

            if (label >= 0)
                continue;

            string? nearest = cell.Text.Length == 0 ? null : _labels.Nearest(cell.Text);
            string advice = nearest is null ? _labels.Hint : $"Write '{nearest}' if that is what you mean";
            _findings.Add(
                new(Catalogue.UnknownName, At(cell.Span), Shorten(cell.Text), "a " + _labels.Unit, advice)
                {
                    Fixes = nearest is null ? [] : [new($"Change to '{nearest}'", [new(cell.Span, nearest)])],
                }
            );
        }

        return [.. labels];
    }

    private void CheckShape(Grid grid, int[] rows, int[] columns)
    {
        for (int i = 0; i < rows.Length; i++)
        {
            // Editors trim the tab after an empty last cell, which is the diagonal's.
            GridCell[] row = grid.Rows[i];
            int filled = Array.FindLastIndex(row, cell => cell.Text.Length > 0);
            bool lacksDiagonal = grid.Delimiter == '\t' && row.Length == columns.Length && rows[i] == columns[^1];
            if (filled > columns.Length)
            {
                Report(
                    Catalogue.Ragged,
                    row[columns.Length + 1].Span,
                    row[0].Text,
                    filled,
                    columns.Length,
                    grid.Delimiter == ',' ? "Remove the extra ones, or quote numbers that contain a comma" : "Remove the extra ones"
                );
            }
            else if (row.Length <= columns.Length && !lacksDiagonal)
            {
                Report(Catalogue.Ragged, row[0].Span, row[0].Text, row.Length - 1, columns.Length, "Add the missing ones");
            }
        }

        int[] noRow = [.. Enumerable.Range(0, _side).Except(rows)],
            noColumn = [.. Enumerable.Range(0, _side).Except(columns)];
        if (_findings.Count > 0 || noRow.Length + noColumn.Length == 0)
            return;

        string[] lacking = noRow.SequenceEqual(noColumn)
            ? [Lacks("row or column", noRow)]
            : [Lacks("row", noRow), Lacks("column", noColumn)];
        _findings.Add(
            new(
                Catalogue.MissingLabel,
                At(grid.Header[0].Span),
                string.Join(", and no ", lacking.Where(part => part.Length > 0)),
                _labels.Unit
            )
            {
                Fixes = [new TableCompletion(_table, _loss, _labels, grid).Adding(rows, columns, noRow, noColumn)],
            }
        );

        string Lacks(string axis, int[] labels) =>
            labels.Length == 0 ? "" : $"{axis} for {Spelling.Some([.. labels.Select(_labels.Name)])}";
    }

    private LabelledTable ReadCosts(Grid grid, int[] rows, int[] columns, bool[] allowed)
    {
        var table = new LabelledTable(new double[_side * _side], new TextSpan[_side * _side]);
        var numbers = new NumberReader(grid.Rows.SelectMany(row => row.Skip(1)).Select(cell => cell.Text), grid.Delimiter);
        bool isTransposed = _labels.IsTransposed(grid.Header[0].Text) is true;
        for (int i = 0; i < rows.Length; i++)
        {
            for (int j = 0; j < columns.Length && _findings.Count < MostFindings; j++)
            {
                GridCell written = j + 1 < grid.Rows[i].Length ? grid.Rows[i][j + 1] : new("", grid.Rows[i][0].Span);
                int cell = isTransposed ? columns[j] * _side + rows[i] : rows[i] * _side + columns[j];
                table.Cells[cell] = written.Span;
                table.Costs[cell] = ReadCost(
                    written,
                    cell,
                    numbers,
                    mayBeEmpty: rows[i] == columns[j] || Cells.IsForbidden(_table.Kind, cell, allowed)
                );
            }
        }

        return table;
    }

    private double ReadCost(GridCell written, int cell, NumberReader numbers, bool mayBeEmpty)
    {
        if (written.Text.ToUpperInvariant() is "" or "-" or "–" or "—" or "." or "NA" or "N/A" or "#N/A")
        {
            if (!mayBeEmpty)
                Report(Catalogue.NotANumber, written.Span, Describe(cell), "is missing. Write 0 if that mistake is free");

            return 0;
        }

        if (numbers.Read(Shorten(written.Text), out string problem) is not { } cost)
            Report(Catalogue.NotANumber, written.Span, Describe(cell), problem);
        else if (cost is not (>= 0 and <= double.MaxValue))
            Report(Catalogue.BadCost, written.Span, "The cost of " + Describe(cell), cost);
        else if (cost > 0 && _table.Kind is RuleKind.FalseTransition or RuleKind.FalseHold && cell % (_side + 1) == 0)
            Report(Catalogue.NotAChange, written.Span, _labels.Name(cell / _side));
        else
            return cost + 0.0;

        return 0;
    }

    /// <summary>A build log shows only a message's first line.</summary>
    private static string Shorten(string text) => (text.Length > 60 ? text[..57] + "..." : text).Replace("\r", "").Replace("\n", "\\n");

    private string Describe(int cell) => Cells.Describe(_table.Kind, cell, _loss.Space);

    private Anchor At(TextSpan span) => new(_table.Attribute, Cell: span);

    private void Report(DiagnosticDescriptor descriptor, TextSpan span, params object[] arguments)
    {
        if (_findings.Count < MostFindings)
            _findings.Add(new(descriptor, At(span), arguments));
    }
}
