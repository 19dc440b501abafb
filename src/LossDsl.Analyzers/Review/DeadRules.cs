using LossDsl.Declarations;
using LossDsl.Diagnostics;
using LossDsl.Tables;

namespace LossDsl.Review;

internal static class DeadRules
{
    /// <summary>The rules that can all go at once without changing a cell that counts. Of two that repeat each other, the later goes.</summary>
    public static IEnumerable<Finding> In(RuleLayer layer, bool[] allowed)
    {
        var dead = new HashSet<int>();
        foreach (Rule rule in Enumerable.Reverse(layer.Rules))
        {
            bool changesForbidden = false,
                isNeeded = false;
            foreach (long cell in Cells.Of(rule, layer.Space.Count).TakeWhile(_ => !isNeeded))
            {
                Rule[] with = [.. layer.Covering(cell).Where(other => !dead.Contains(other.Attribute))];
                Rule[] without = [.. with.Where(other => other.Attribute != rule.Attribute)];
                bool changes = with[0].Cost != (without.Length > 0 ? without[0].Cost : layer.Beneath(cell));
                bool isForbidden = Cells.IsForbidden(layer.Kind, cell, allowed);
                changesForbidden |= changes && isForbidden;
                isNeeded = (changes && !isForbidden) || RuleLayer.Rival(without) is not null;
            }

            if (isNeeded)
                continue;

            dead.Add(rule.Attribute);
            yield return new(
                Catalogue.DeadRule,
                new(rule.Attribute),
                changesForbidden ? "only the costs of forbidden transitions" : "no cost: its cells have the same costs without it"
            );
        }
    }
}
