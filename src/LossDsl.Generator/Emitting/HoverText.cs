using LossDsl.Costs;
using LossDsl.Declarations;
using LossDsl.Diagnostics;

namespace LossDsl.Emitting;

/// <summary>The remarks that an editor shows for a declared class.</summary>
internal static class HoverText
{
    private const int MostStatesShown = 12;
    private const string HasErrors = "The declaration has errors.";

    public static IEnumerable<string> Of(SpaceDeclaration space, bool[]? allowed)
    {
        yield return allowed is null ? HasErrors : $"States: {string.Join(", ", space.States.Select(state => state.Name))}.";
        if (allowed?.Contains(false) is true)
            yield return $"Forbidden: {Spelling.Some([.. Enumerable.Range(0, allowed.Length).Where(cell => !allowed[cell]).Select(space.PairName)])}.";
    }

    public static IEnumerable<string> Of(SpaceDeclaration space, CostTables? tables) =>
        tables is null
            ? [HasErrors]
            :
            [
                .. Matrix("A false call", "truth \\ called", tables.Call, space, allowed: null),
                .. Matrix("A false transition", "from \\ to", tables.FalseTransition, space, tables.Allowed),
                .. Matrix("A false hold", "from \\ to", tables.FalseHold, space, tables.Allowed),
                $"<para>A wrong transition costs {CodeWriter.Number(tables.WrongTransition)}.</para>",
                .. tables.PairOverrides.Count == 0
                    ? Array.Empty<string>()
                    : [$"<para>Pair costs override {tables.PairOverrides.Sum(column => column.Value.Count)} of these cells.</para>"],
            ];

    private static IEnumerable<string> Matrix(string mistake, string corner, double[] costs, SpaceDeclaration space, bool[]? allowed)
    {
        int states = space.Count;
        if (LossEmitter.UniformCost(costs, states) is { } cost)
            return [$"<para>{mistake} costs {CodeWriter.Number(cost)}.</para>"];

        if (states > MostStatesShown)
            return [$"<para>{mistake} costs up to {CodeWriter.Number(costs.Max())}; the Costs property has the table.</para>"];

        string[][] rows =
        [
            [corner, .. space.States.Select(state => state.Name)],
            .. space.States.Select(string[] (state, row) => [state.Name, .. Enumerable.Range(row * states, states).Select(Cell)]),
        ];
        int[] widths = [.. Enumerable.Range(0, states + 1).Select(column => rows.Max(row => row[column].Length))];
        return
        [
            $"<para>{mistake} costs:</para>",
            "<code>",
            .. rows.Select(row =>
                string.Join("  ", row.Select((cell, column) => column == 0 ? cell.PadRight(widths[0]) : cell.PadLeft(widths[column])))
            ),
            "</code>",
        ];

        string Cell(int cell) =>
            allowed is not null && (!allowed[cell] || cell % (states + 1) == 0) ? "-" : FormattableString.Invariant($"{costs[cell]:G6}");
    }
}
