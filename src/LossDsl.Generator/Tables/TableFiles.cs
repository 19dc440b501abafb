using LossDsl.Declarations;
using LossDsl.Diagnostics;

namespace LossDsl.Tables;

/// <summary>Looks up the files that a loss's tables name among the project's AdditionalFiles.</summary>
internal static class TableFiles
{
    public static LossDeclaration Load(
        LossDeclaration loss,
        IReadOnlyList<AdditionalText> files,
        List<Finding> findings,
        CancellationToken cancellation
    )
    {
        if (!loss.IsValid || loss.Tables.All(table => table.File is null))
            return loss;

        var tables = new EquatableArray<TableDeclaration>(
            loss.Tables.Select(table => table.File is null ? table : table with { Text = Read(table, files, findings, cancellation) })
        );
        return loss with { Tables = tables, IsValid = tables.All(table => table.Text is not null) };
    }

    /// <summary>The files whose paths end in the declared one: with its exact letter case if there are any.</summary>
    public static AdditionalText[] Matching(string declared, IReadOnlyList<AdditionalText> files)
    {
        string ending = "/" + string.Join("/", declared.Split('/', '\\').SkipWhile(part => part is "" or "." or ".."));
        AdditionalText[] exact = Ending(StringComparison.Ordinal);
        return exact.Length > 0 ? exact : Ending(StringComparison.OrdinalIgnoreCase);

        AdditionalText[] Ending(StringComparison comparison) =>
            [
                .. files
                    .Where(file => ("/" + file.Path.Replace('\\', '/')).EndsWith(ending, comparison))
                    .GroupBy(file => file.Path, (_, same) => same.First()),
            ];
    }

    private static string? Read(
        TableDeclaration table,
        IReadOnlyList<AdditionalText> files,
        List<Finding> findings,
        CancellationToken cancellation
    )
    {
        AdditionalText[] matches = Matching(table.File!, files);
        string extension = Path.GetExtension(table.File!.Split(Path.GetInvalidPathChars()).Last());
        bool isWorkbook = extension.ToUpperInvariant() is ".XLSX" or ".XLS" or ".ODS";
        if (!isWorkbook && matches.Length == 1 && matches[0].GetText(cancellation) is { } text)
            return text.ToString();

        string problem = matches.Length switch
        {
            _ when isWorkbook => $"'{table.File}' is a workbook. Save the sheet as CSV or TSV",
            0 =>
                $"'{table.File}' is not among the project's additional files. Add <AdditionalFiles Include=\"{table.File}\" /> to the project file. "
                    + $"A single-file app needs the lines '#:property FileBasedProgramsItemMapping=.cs=Compile;{extension}=AdditionalFiles' and '#:include {table.File}'",
            1 => $"'{matches[0].Path}' cannot be read. Check that it exists and is text",
            _ => $"'{table.File}' could be '{matches[0].Path}' or '{matches[1].Path}'. Give more of its path",
        };
        findings.Add(new(Catalogue.MissingFile, new(table.Attribute, "File"), problem));
        return null;
    }
}
