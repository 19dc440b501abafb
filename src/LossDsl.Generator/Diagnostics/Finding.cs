using System.Globalization;
using Microsoft.CodeAnalysis.Text;

namespace LossDsl.Diagnostics;

/// <summary>Where a finding belongs, in terms that survive edits elsewhere.</summary>
/// <param name="Attribute">The position among the class's LossDsl attributes.</param>
/// <param name="Argument">A named argument or constructor parameter; null for the whole attribute.</param>
/// <param name="Cell">A span in the text of that attribute's table.</param>
internal readonly record struct Anchor(int Attribute, string? Argument = null, TextSpan? Cell = null)
{
    public const string TypeArgument = "<>";
}

/// <summary>Edits that mend a finding. They are in a table's text if the finding is, and otherwise in its source file.</summary>
internal sealed record Fix(string Title, TextChange[] Edits);

/// <summary>A diagnostic that has no location yet.</summary>
internal sealed class Finding(DiagnosticDescriptor descriptor, Anchor anchor, params object[] arguments)
{
    public DiagnosticDescriptor Descriptor => descriptor;

    public Anchor Anchor => anchor;

    /// <summary>Numbers are written as in C#, whatever the user's locale.</summary>
    public string[] Arguments { get; } = [.. arguments.Select(argument => Convert.ToString(argument, CultureInfo.InvariantCulture))];

    public Fix[] Fixes { get; init; } = [];

    /// <summary>The state that a wrong argument probably means.</summary>
    public string? Suggestion { get; init; }

    /// <summary>Rules of which any one would settle a conflict.</summary>
    public Declarations.Rule[] Settlements { get; init; } = [];

    public bool IsError => descriptor.DefaultSeverity == DiagnosticSeverity.Error;
}
