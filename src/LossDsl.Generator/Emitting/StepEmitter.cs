namespace LossDsl.Emitting;

/// <summary>Expressions for the cost of going to a state, and for that state. The state is null if the runtime is left to find it.</summary>
internal sealed record Choice(string Cost, string? State);

/// <summary>Writes what Viterbi and a loss share: a least-cost-path recursion from the last site to the first.</summary>
/// <param name="code">Where it goes.</param>
/// <param name="rows">The states.</param>
/// <param name="isOpen">By state, whether its link says only that it changes, and not to which state.</param>
internal sealed class StepEmitter(CodeWriter code, Rows rows, bool[] isOpen)
{
    private const int LinksPerWord = 8;

    private readonly int _count = rows.States.Length;

    public bool LeavesTargets { get; } = isOpen.Contains(true);

    public bool IsOpen(int state) => isOpen[state];

    /// <summary>Writes the loop around a body that calls <see cref="Choose"/> for every state, and then sets every toGo.</summary>
    public void Loop(string values, Action body)
    {
        code.Line("int sites = block.Sites;");
        code.Line($"var values = {Rows.BySite("block.Values")};");
        code.Paragraph(
            _count <= LinksPerWord
                ? "A link is a state's best next state. A site's links share one word, with that of state j in byte j."
                : "A link is a state's best next state. That of state j is in byte j % 8 of the site's word j / 8."
        );
        code.Line($"var links = block.Links{(_count <= LinksPerWord ? "[..sites]" : "")};");
        if (LeavesTargets)
        {
            code.Paragraph("Leaves only marks a change. Few are ever followed, and for those the runtime finds the target from onward.");
            code.Line($"var onwards = {Rows.BySite("block.Onward")};");
        }

        if (isOpen.Contains(false))
            code.Line($"Vector<long> {string.Join(", ", rows.States.Select(k => $"{rows.Local("state", k)} = new({k})"))};");

        code.Paragraph("toGo(k) is the least cost from the next site on, if that site has state k.");
        rows.Carry("toGo", "block.ToGo");
        using (code.Block("for (int site = sites - 1; site >= 0; site--)"))
        {
            code.Line($"ref readonly var {values} = ref values[site];");
            if (LeavesTargets)
                code.Line("ref var onward = ref onwards[site];");

            body();
        }

        code.Paragraph();
        rows.Return("toGo");
    }

    public Choice Target(int state, string cost) => new(cost, rows.Local("state", state));

    /// <summary>The cheapest of a state's changes, the first winning ties; null if there are none.</summary>
    public Choice? Cheapest(int state, Choice[] choices)
    {
        if (choices.Length <= 1)
            return choices.FirstOrDefault();

        var best = new Choice(rows.Local("change", state), rows.Local("target", state));
        code.Line($"var ({best.Cost}, {best.State}) = ({choices[0].Cost}, {choices[0].State});");
        foreach (Choice other in choices.Skip(1))
            code.Line($"KeepCheaper(ref {best.Cost}, ref {best.State}, {other.Cost}, {other.State});");

        return best;
    }

    /// <summary>Sets a state's link, and declares what it costs from there on as the state's "from".</summary>
    /// <param name="hold">The cost of holding; null if that is forbidden.</param>
    /// <param name="change">The cheapest change; null if all are forbidden.</param>
    public void Choose(int state, string? hold, Choice? change)
    {
        var (held, changed, own) = (rows.Local("hold", state), rows.Local("change", state), rows.Local("state", state));
        if (hold is not null)
            code.Line($"var {held} = {hold};");

        if (change is not null && change.Cost != changed)
            code.Line($"var {changed} = {change.Cost};");

        var (word, place, words) = (state / LinksPerWord, state % LinksPerWord, (_count + LinksPerWord - 1) / LinksPerWord);
        long holding = rows.States.Where(j => j / LinksPerWord == word && isOpen[j]).Sum(j => (long)j << 8 * (j % LinksPerWord));
        string link = isOpen[state]
            ? $"Leaves({(hold is null ? "" : $"{held}, {changed}, ")}{place})"
            : (
                hold is null ? change!.State
                : change is null ? own
                : $"HoldOrChange({held}, {changed}, {own}, {change.State})"
            ) + (place > 0 ? $" << {8 * place}" : "");
        code.Line(
            place > 0
                ? $"link ^= {link};"
                : $"{(state == 0 ? "var " : "")}link = {(holding == 0 ? "" : $"new Vector<long>(0x{holding:X2}) ^ ")}{link};"
        );
        if (place == LinksPerWord - 1 || state == _count - 1)
            code.Line($"links[{(words == 1 ? "site" : $"site * {words} + {word}")}] = link;");

        code.Line($"var {rows.Local("from", state)} = {(hold is null ? changed : change is null ? held : Formulas.Min(held, changed))};");
    }
}
