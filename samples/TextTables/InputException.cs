namespace TextTables;

/// <summary>A problem with a user's file, with a message that names the file, the line and the cause.</summary>
internal sealed class InputException(string file, int? line, string cause)
    : Exception(line is null ? $"{file}: {cause}" : $"{file}, line {line}: {cause}")
{
    /// <summary>A cell or line as a message may show it: short, and without control characters.</summary>
    public static string Quote(ReadOnlySpan<char> text) =>
        $"'{string.Concat(text[..Math.Min(text.Length, 80)].ToArray().Select(letter => char.IsControl(letter) ? ' ' : letter))}{(text.Length > 80 ? "..." : "")}'";
}
