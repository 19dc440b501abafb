namespace LossDsl.Diagnostics;

internal static class Spelling
{
    /// <summary>The name within a few edits of the written one, if there is one.</summary>
    public static string? Nearest(string written, IEnumerable<string> names) =>
        names
            .Where(name => Math.Abs(name.Length - written.Length) <= Math.Max(name.Length, 2))
            .Select(name => (Name: name, Distance: Distance(written.ToUpperInvariant(), name.ToUpperInvariant())))
            .Where(match => match.Distance <= Math.Max(1, Math.Max(match.Name.Length, written.Length) / 2))
            .OrderBy(match => match.Distance)
            .Select(match => match.Name)
            .FirstOrDefault();

    public static string List(IReadOnlyList<string> names) => $"The states are {Some(names)}";

    public static string Some(IReadOnlyList<string> names) =>
        string.Join(", ", names.Take(8)) + (names.Count > 8 ? $" and {names.Count - 8} more" : "");

    private static int Distance(string a, string b)
    {
        int[] row = [.. Enumerable.Range(0, b.Length + 1)];
        foreach (char letter in a)
        {
            int diagonal = row[0]++;
            for (int i = 1; i <= b.Length; i++)
                (diagonal, row[i]) = (row[i], Math.Min(Math.Min(row[i], row[i - 1]) + 1, diagonal + (letter == b[i - 1] ? 0 : 1)));
        }

        return row[b.Length];
    }
}
