using System.Text.RegularExpressions;
using LossDsl.Declarations;
using LossDsl.Diagnostics;

namespace LossDsl.Tables;

/// <summary>Reads a table's corner, and the states or pairs of states that label its rows and columns.</summary>
internal sealed class Labels
{
    private static readonly Regex PairSeparator = new(
        @"\s*(?:->|=>|[>→,])\s*|\s+to\s+",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    );

    private readonly RuleKind _kind;
    private readonly string[] _names;
    private readonly ILookup<string, int> _byLooseName;

    public Labels(RuleKind kind, SpaceDeclaration space)
    {
        _kind = kind;
        _names = [.. space.States.Select(state => state.Name)];
        _byLooseName = Enumerable.Range(0, _names.Length).ToLookup(state => Loose(_names[state]));
    }

    public string Unit => _kind == RuleKind.Pair ? "pair of states" : "state";

    /// <summary>What the rows and the columns of an untransposed table are.</summary>
    public (string Rows, string Columns) Axes => _kind is RuleKind.Call or RuleKind.Pair ? ("truth", "called") : ("from", "to");

    public string Name(int label) =>
        _kind == RuleKind.Pair ? $"{_names[label / _names.Length]}>{_names[label % _names.Length]}" : _names[label];

    /// <summary>Null if the text is not a corner of this kind of table.</summary>
    public bool? IsTransposed(string corner)
    {
        if (corner.Length > 60 || corner.Split('\\', '/') is not [var rows, var columns])
            return null;

        var written = (Axis(rows), Axis(columns));
        return written == Axes ? false
            : written == (Axes.Columns, Axes.Rows) ? true
            : null;
    }

    /// <summary>The label's index, or -1.</summary>
    public int Find(string label)
    {
        if (_kind != RuleKind.Pair)
            return FindState(label);

        return SplitPair(label) is [var from, var to] && FindState(from) is >= 0 and int first && FindState(to) is >= 0 and int second
            ? first * _names.Length + second
            : -1;
    }

    /// <summary>What an unknown label probably means.</summary>
    public string? Nearest(string label)
    {
        if (_kind != RuleKind.Pair)
            return Spelling.Nearest(label, _names);

        string?[] parts = [.. SplitPair(label).Select(part => Spelling.Nearest(part, _names))];
        return parts is [{ } from, { } to] ? $"{from}>{to}" : null;
    }

    public string Hint => _kind == RuleKind.Pair ? $"Write a pair as {Name(1)}" : Spelling.List(_names);

    private static string[] SplitPair(string label) => label.Length > 1000 ? [] : PairSeparator.Split(label.Trim('(', ')', ' '));

    private static string Loose(string name) =>
        string.Concat(name.Normalize().Where(letter => letter is not ('_' or '@') && !char.IsWhiteSpace(letter))).ToUpperInvariant();

    private static string Axis(string word) =>
        string.Concat(word.Where(char.IsLetter)).ToUpperInvariant() switch
        {
            "TRUTH" or "TRUE" or "ACTUAL" => "truth",
            "CALLED" or "CALL" or "REPORT" or "REPORTED" or "PREDICTED" => "called",
            "FROM" => "from",
            "TO" => "to",
            _ => "",
        };

    /// <summary>Letter case, spaces and underscores count only where two states differ in nothing else.</summary>
    private int FindState(string label)
    {
        int exact = Array.IndexOf(_names, label);
        return exact >= 0 || label.Any(letter => char.IsSurrogate(letter) || letter >= '\uFDD0') ? exact
            : _byLooseName[Loose(label)].ToArray() is [int only] ? only
            : -1;
    }
}
