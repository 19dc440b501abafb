using LossDsl.Declarations;

namespace LossDsl.Tables;

/// <summary>A cell is its states read as the digits of a number in base S, in the order of a rule's arguments.</summary>
internal static class Cells
{
    /// <summary>The cells that a rule covers. One that leaves a state out skips those where both sides are the same.</summary>
    public static IEnumerable<long> Of(Rule rule, int states)
    {
        IEnumerable<long> cells = [0];
        foreach (int named in rule.States)
        {
            cells = cells.SelectMany(cell =>
                (named == Rule.Any ? Enumerable.Range(0, states) : [named]).Select(state => cell * states + state)
            );
        }

        long side = Side(rule.Kind, states);
        return rule.Named == rule.States.Count ? cells : cells.Where(cell => cell / side != cell % side);
    }

    /// <summary>The number of rows, and of columns, in a matrix of this kind.</summary>
    public static int Side(RuleKind kind, int states) => kind == RuleKind.Pair ? states * states : states;

    public static int[] StatesOf(RuleKind kind, long cell, int states)
    {
        var digits = new int[kind == RuleKind.Pair ? 4 : 2];
        for (int i = digits.Length - 1; i >= 0; i--, cell /= states)
            digits[i] = (int)(cell % states);

        return digits;
    }

    /// <summary>Whether a forbidden transition keeps the cell from ever counting.</summary>
    public static bool IsForbidden(RuleKind kind, long cell, bool[] allowed) =>
        kind switch
        {
            RuleKind.Call => false,
            RuleKind.Pair => !allowed[cell / allowed.Length] || !allowed[cell % allowed.Length],
            _ => !allowed[cell],
        };

    public static string Describe(RuleKind kind, long cell, SpaceDeclaration space)
    {
        string[] names = [.. StatesOf(kind, cell, space.Count).Select(state => space.States[state].Name)];
        return kind switch
        {
            RuleKind.Call => $"calling {names[1]} when the truth is {names[0]}",
            RuleKind.FalseTransition => $"a false transition from {names[0]} to {names[1]}",
            RuleKind.FalseHold => $"holding through a change from {names[0]} to {names[1]}",
            _ => $"reporting {names[2]} to {names[3]} when the truth is {names[0]} to {names[1]}",
        };
    }
}
