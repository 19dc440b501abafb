using System.Globalization;
using Microsoft.CodeAnalysis.Text;

namespace LossDsl;

/// <summary>A fix as a diagnostic carries it: a title, then "start length text" for each edit, separated by U+001F.</summary>
internal sealed record PackedFix(string Key, string Title, TextChange[] Edits)
{
    public static IEnumerable<PackedFix> Of(Diagnostic diagnostic) =>
        diagnostic
            .Properties.OrderBy(property => property.Key, StringComparer.Ordinal)
            .Select(property => (property.Key, Parts: property.Value!.Split('\u001f')))
            .Select(fix => new PackedFix($"{diagnostic.Id}.{fix.Key}", fix.Parts[0], [.. fix.Parts.Skip(1).Select(Edit)]));

    /// <summary>Applies edits once each, and leaves out any that overlaps an earlier one.</summary>
    public static SourceText Apply(SourceText text, IEnumerable<TextChange> edits)
    {
        var kept = new List<TextChange>();
        foreach (TextChange edit in edits.Distinct().OrderBy(edit => edit.Span.Start))
        {
            if (kept.Count == 0 || edit.Span.Start >= kept[^1].Span.End)
                kept.Add(edit);
        }

        return text.WithChanges(kept);
    }

    private static TextChange Edit(string packed)
    {
        string[] parts = packed.Split([' '], 3);
        return new(new(int.Parse(parts[0], CultureInfo.InvariantCulture), int.Parse(parts[1], CultureInfo.InvariantCulture)), parts[2]);
    }
}
