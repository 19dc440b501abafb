namespace CopyNumber.Input;

internal static class GeneNames
{
    /// <summary>The genes in a cell, without CNVkit's words for a bin that has none.</summary>
    public static string[] Split(string cell) =>
        [
            .. cell.Split([',', ';'], StringSplitOptions.TrimEntries)
                .Where(name => name is not ("Antitarget" or "Background" or "CGH") && !Numbers.IsMissing(name))
                .Distinct(),
        ];
}
