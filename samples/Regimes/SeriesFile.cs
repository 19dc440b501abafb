using System.Text.RegularExpressions;

namespace Regimes;

/// <param name="IsLow">Where the lowest regime is known to hold or not, if the file says.</param>
internal sealed record TimeSeries(string Name, string[] Labels, double[] Values, bool AreCounts, bool?[]? IsLow)
{
    public string[] CovariateNames { get; init; } = [];

    /// <summary>Row by row.</summary>
    public double[] Covariates { get; init; } = [];
}

internal static partial class SeriesFile
{
    private static readonly string[] TimeNames = ["year", "quarter", "month", "week", "day", "date", "time", "period"],
        IndexNames = ["", "unnamed0", "index", "id", "row", "no", "t"];

    public static TimeSeries Read(string path, string? column, string? truth, string[] covariates, bool areCounts)
    {
        Layout? layout = null;
        return TextTable.ReadLocated(
            path,
            lines => (layout = Layout.Of(lines)) is null ? null : (layout.FirstLine, layout.Delimiter),
            "no row of numbers was found.",
            table => Read(table, layout!, column, truth, covariates, areCounts)
        );
    }

    /// <summary>Footnotes can be bare numbers.</summary>
    [GeneratedRegex("^(?:foot)?(?:note|comment|remark|annotation|flag|source|status)s?\\d*$")]
    private static partial Regex NotesName();

    /// <summary>The first column that holds numbers and is not named or numbered like something else.</summary>
    private static int? Choose(TextTable table, Layout layout, string?[] keys, int[] candidates)
    {
        bool IsLabel(int index) => TimeNames.Contains(keys[index]) || (IndexNames.Contains(keys[index]) && layout.Counts(index));
        int[] plausible = [.. candidates.Where(index => !IsLabel(index) && !NotesName().IsMatch(keys[index] ?? ""))];
        foreach (int index in plausible.TakeWhile(index => !layout.IsNumeric(index)))
        {
            string name = index < layout.Header.Length ? InputException.Quote(layout.Header[index]) : $"{index + 1}";
            Console.Error.WriteLine($"{table.Name}: the column {name} holds few or no numbers, and is passed over.");
        }

        return plausible.Cast<int?>().FirstOrDefault(index => layout.IsNumeric(index!.Value));
    }

    private static TimeSeries Read(TextTable table, Layout layout, string? column, string? truth, string[] covariates, bool areCounts)
    {
        string[] header = layout.Header;
        string[] keys = [.. header.Select(TextTable.Key)];
        int Find(string name) =>
            keys.IndexOf(TextTable.Key(name)) is >= 0 and int index
                ? index
                : throw new InputException(table.Name, null, $"there is no column '{name}'. The columns are {string.Join(", ", header)}.");

        table.Header = header;
        table.Next();
        string?[] allKeys = [.. Enumerable.Range(0, Math.Max(header.Length, table.Width)).Select(keys.ElementAtOrDefault)];
        int[] named = [.. Enumerable.Range(0, allKeys.Length).Where(index => allKeys[index] is { Length: > 0 } || !table[index].IsEmpty)];
        int flags = truth is not null ? Find(truth) : keys.IndexOf("recession");
        int[] drivers =
        [
            .. covariates
                .SelectMany(list =>
                    keys.Contains(TextTable.Key(list))
                        ? [list]
                        : list.Split(',', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries)
                )
                .Select(Find)
                .Distinct(),
        ];
        int first = Array.FindIndex(keys, TimeNames.Contains) is >= 0 and int time ? time : named[0];
        int values = column is not null
            ? Find(column)
            : Choose(table, layout, allKeys, [.. named.Except([first, flags, .. drivers])]) ?? first;
        if (column is null && drivers.Contains(values))
            throw new InputException(table.Name, null, "no column is left for the values of a series. Name one with --column.");

        // The first column may be the series itself, but not if it only counts the rows.
        if (column is null && values == first && named.Length > 1 && (layout.Counts(first) || !layout.IsNumeric(first)))
            throw new InputException(table.Name, null, "no column holds the values of a series. If one does, name it with --column.");

        if (column is null && values == first && TimeNames.Contains(allKeys[first]))
        {
            throw new InputException(
                table.Name,
                null,
                $"there is no column of values beside '{header[first]}'. To fit that one, name it with --column."
            );
        }

        var (labels, series, isLow) = (new List<string>(), new List<double>(), new List<bool?>());
        var (numbers, driving) = (new NumberCells(table), new List<double>());
        do
        {
            if (table.IsSummary(first))
            {
                Console.Error.WriteLine($"{table.Name}, line {table.Line}: left out as a summary row.");
                continue;
            }

            double value = areCounts ? table.Whole(values) ?? double.NaN : numbers.Read(values);
            if (table[values] is ['#', .., '!'])
                Console.Error.WriteLine($"{table.Name}, line {table.Line}: the spreadsheet error {table[values]} is taken as missing.");

            foreach (int driver in drivers)
            {
                driving.Add(
                    numbers.Read(driver) is var z && double.IsFinite(z)
                        ? z
                        : throw table.BadCell(driver, "a finite number, which a covariate needs in every row")
                );
            }

            labels.Add(values == first ? $"{series.Count + 1}" : table.Label(first).ToString());
            series.Add(double.IsInfinity(value) ? throw table.BadCell(values, "finite") : value);
            isLow.Add(flags < 0 ? null : Flag(table, flags));
        } while (table.Next());

        numbers.CheckCommas();
        return series.Count(double.IsFinite) < 2
            ? throw new InputException(table.Name, null, "the series has fewer than two values.")
            : new(
                header.ElementAtOrDefault(values) ?? "series",
                [.. labels],
                [.. series],
                areCounts,
                isLow.Any(flag => flag is not null) ? [.. isLow] : null
            )
            {
                CovariateNames = [.. drivers.Select(driver => header[driver].Trim())],
                Covariates = [.. driving],
            };
    }

    private static bool? Flag(TextTable table, int column) =>
        TextTable.Key(table[column].ToString()) switch
        {
            "true" or "yes" => true,
            "false" or "no" => false,
            _ => table.Real(column) switch
            {
                1 => true,
                0 => false,
                double.NaN => null,
                _ => throw table.BadCell(column, "0 or 1"),
            },
        };
}
