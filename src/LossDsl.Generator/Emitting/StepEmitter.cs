namespace LossDsl.Emitting;

/// <summary>Writes what Viterbi and a loss share: a least-cost-path recursion from the last site to the first.</summary>
internal sealed class StepEmitter(CodeWriter code, string[] labels)
{
    private const int LinksPerWord = 8;

    /// <summary>Writes the loop around a body that calls <see cref="Choose"/> for every state.</summary>
    public void Loop(string values, Action body)
    {
        int count = labels.Length, words = (count + LinksPerWord - 1) / LinksPerWord;
        code.Line("var values = block.Values;");
        code.Line("var links = block.Links;");
        for (int k = 0; k < count; k++)
            code.Line($"var toGo_{labels[k]} = block.ToGo[{k}];");

        using (code.Block("for (int site = block.Sites - 1; site >= 0; site--)"))
        {
            code.Line($"var {values} = values.Slice(site * {count}, {count});");
            body();
            code.Paragraph();
            for (int word = 0; word < words; word++)
            {
                var bytes = labels.Skip(word * LinksPerWord).Take(LinksPerWord).Select((label, place) => place == 0 ? $"link_{label}" : $"(link_{label} << {8 * place})");
                code.Line($"links[{(words == 1 ? "site" : $"site * {words} + {word}")}] = {string.Join(" | ", bytes)};");
            }

            foreach (string label in labels)
                code.Line($"toGo_{label} = from_{label};");
        }

        code.Paragraph();
        for (int k = 0; k < count; k++)
            code.Line($"block.ToGo[{k}] = toGo_{labels[k]};");
    }

    /// <summary>Declares a state's cheapest change and its target, and says whether it has any change.</summary>
    public bool Cheapest(int state, (int Target, string Cost)[] changes)
    {
        if (changes.Length == 0)
            return false;

        string label = labels[state];
        code.Line($"var change_{label} = {changes[0].Cost};");
        code.Line($"var target_{label} = new Vector<long>({changes[0].Target});");
        foreach (var (target, cost) in changes.Skip(1))
            code.Line($"KeepCheaper(ref change_{label}, ref target_{label}, {cost}, {target});");

        return true;
    }

    /// <summary>Declares a state's link and its cost from this site on.</summary>
    /// <param name="hold">The cost of holding; null if that is forbidden.</param>
    /// <param name="own">The site's own cost; null for none.</param>
    public void Choose(int state, string? hold, bool changes, string? own)
    {
        string label = labels[state];
        if (hold is not null)
            code.Line($"var hold_{label} = {hold};");

        var (link, onward) = hold is null ? ($"target_{label}", $"change_{label}")
            : !changes ? ($"new Vector<long>({state})", $"hold_{label}")
            : ($"HoldOrChange(hold_{label}, change_{label}, {state}, target_{label})", $"Min(hold_{label}, change_{label})");
        code.Line($"var link_{label} = {link};");
        code.Line($"var from_{label} = {onward}{(own is null ? "" : " + " + own)};");
    }
}
