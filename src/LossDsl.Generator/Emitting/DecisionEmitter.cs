using LossDsl.Costs;
using LossDsl.Declarations;

namespace LossDsl.Emitting;

/// <summary>Unrolls a loss's plan: the expected cost of each call and of each distinct kind of pair, then the choice of each state.</summary>
internal sealed class DecisionEmitter(CodeWriter code, Rows rows, DecisionPlan plan, bool[] allowed, Coefficients coefficients)
{
    /// <summary>A sum of this many pairs is worth a test of whether its named coefficient is zero.</summary>
    private const int FewestSkippedTerms = 4;

    private readonly int[] _states = rows.States;
    private readonly string[] _labels = rows.Labels;
    private readonly string[] _pairLabels = [.. rows.Labels.SelectMany(from => rows.Labels.Select(to => $"{from}_{to}"))];
    private readonly Formulas _formulas = new(code);
    private readonly StepEmitter _step = new(code, rows, plan.SharesBest);
    private readonly Dictionary<(string Weight, double Cost), string> _prices = [];

    public void Emit()
    {
        coefficients.Emit();
        if (_step.LeavesTargets)
        {
            code.Paragraph();
            code.Line("public override bool LeavesTargets => true;");
        }

        using CodeWriter.Scope method = SourceFile.Method(
            code,
            "Decide(DecisionBlock block)",
            "From the last site to the first, links each state to the next one in its report of least expected loss."
        );
        Prices();
        code.Paragraph();
        code.Line("var holds = block.Hold;");
        code.Line("var changes = block.Change;");
        if (plan.NeedsPairs)
            code.Line("var pairs = Cast<Vector<double>, Matrix>(block.Pairs);");

        _step.Loop(
            "p",
            () =>
            {
                string?[] costs = PairCosts(),
                    cheapest = _step.LeavesTargets ? CheapestOthers(costs) : [];
                foreach (int j in _states)
                {
                    code.Paragraph(j == 0 ? "from(j) = min over k of cost(j, k) + toGo(k)" : null);
                    Choice? change = plan.SharesBest[j]
                        ? new(cheapest[j]!, State: null)
                        : _step.Cheapest(
                            j,
                            [
                                .. _states
                                    .Where(k => k != j && Formula(j, k) >= 0)
                                    .Select(k => _step.Target(k, Arrive(k, Formula(j, k), costs))),
                            ]
                        );
                    _step.Choose(j, Formula(j, j) >= 0 ? Arrive(j, Formula(j, j), costs) : null, change);
                }

                AddCalls();
            }
        );
    }

    private static string WeightOf(PairFormula formula) => formula.ReportsChange ? "Transition" : "Hold";

    /// <summary>Each distinct cost is multiplied by its run-time weight once, outside the loop.</summary>
    private void Prices()
    {
        var calls = plan
            .MissCost.Concat(plan.CallCorrections.SelectMany(terms => terms.Select(term => term.Cost)))
            .Select(cost => (Weight: "Call", Cost: cost));
        var pairs = plan.Formulas.SelectMany(formula =>
            formula
                .Corrections.Select(term => term.Cost)
                .Prepend(formula.OnChange)
                .Prepend(formula.OnHold)
                .Select(cost => (Weight: WeightOf(formula), Cost: cost))
        );
        code.Paragraph("Each distinct cost, times its run-time weight.");
        foreach (var price in calls.Concat(pairs).Where(price => price.Cost != 0).Distinct())
        {
            string number = coefficients.Value(price.Cost);
            string suffix =
                NamedCost.IsSymbol(price.Cost) ? coefficients.Suffix(price.Cost)
                : number.Length <= 6 && !number.Contains('E') ? $"Of{number.Replace('.', 'p')}"
                : $"No{_prices.Count}";
            string name = _prices[price] = $"{price.Weight.ToLowerInvariant()}Cost{suffix}";
            code.Line($"var {name} = block.{price.Weight}Weight{(price.Cost == 1 ? "" : " * " + number)};");
        }
    }

    private void AddCalls()
    {
        code.Paragraph("toGo(k) = from(k) + the sum over the other states t of P(t) * the least cost of missing t + what calling k adds");
        double[] costs = [.. plan.MissCost.Where(cost => cost != 0).Distinct()];
        string?[] misses = new string?[_states.Length];
        foreach (int t in _states.Where(t => plan.MissCost[t] != 0))
        {
            misses[t] = costs.Length == 1 ? rows.At("p", t) : rows.Local("miss", t);
            if (costs.Length > 1)
                code.Line($"var {misses[t]} = {rows.At("p", t)} * {_prices[("Call", plan.MissCost[t])]};");
        }

        string?[] others = _formulas.Others(costs.Length == 1 ? "p" : "miss", _labels, misses, Formulas.Add);
        foreach (int k in _states)
        {
            string from = rows.Local("from", k);
            foreach (var (probability, cost) in Sums(t => rows.At("p", t), plan.CallCorrections[k]))
                code.Line($"{from} = MultiplyAdd({probability}, {_prices[("Call", cost)]}, {from});");

            string sum =
                others[k] is not { } other ? from
                : costs.Length == 1 ? $"MultiplyAdd({other}, {_prices[("Call", costs[0])]}, {from})"
                : Formulas.Add(from, other);
            code.Line($"{rows.Carried("toGo", k)} = {sum};");
        }
    }

    /// <summary>By formula, the variable that holds it; null where it is zero.</summary>
    private string?[] PairCosts()
    {
        code.Paragraph(
            plan.Formulas.All(formula => formula.IsZero)
                ? null
                : "cost(j, k), the expected cost of reporting j and then k. Pairs that cost the same share a variable."
        );
        var names = new string?[plan.Formulas.Length];
        bool defersPairs = plan.NeedsPairs && coefficients.AreNamed;
        string?[] otherChanges = plan.NeedsPairs && !defersPairs ? ReadPairs() : [];
        for (int index = 0; index < names.Length; index++)
        {
            PairFormula formula = plan.Formulas[index];
            var products = Summands(formula, otherChanges, fromTotals: true, fromPairs: !defersPairs);
            if (products.Length > 0 || (defersPairs && !formula.IsZero))
                _formulas.Dots([(names[index] = NameOf(index), [.. products.Select(product => (product.Probability, product.Price))])]);
        }

        if (defersPairs)
            AddPairs(names);

        return names;
    }

    /// <summary>The values of named costs decide whether there are pairs to read, and which sums of them count.</summary>
    private void AddPairs(string?[] names)
    {
        code.Paragraph("The block has no pairs if, at these values of the named costs, nothing that follows would count.");
        using CodeWriter.Scope scope = code.Block("if (!pairs.IsEmpty)");
        string?[] otherChanges = ReadPairs();
        for (int index = 0; index < names.Length; index++)
        {
            PairFormula formula = plan.Formulas[index];
            foreach (var (probability, price, cost) in Summands(formula, otherChanges, fromTotals: false, fromPairs: true))
            {
                bool maySkip = NamedCost.IsSymbol(cost) && formula.Corrections.Count(term => term.Cost == cost) >= FewestSkippedTerms;
                string guard = maySkip ? $"if ({coefficients.Value(cost)} > 0) " : "";
                code.Line($"{guard}{names[index]} = MultiplyAdd({probability}, {price}, {names[index]});");
            }
        }
    }

    /// <summary>Declares the site's pairs. Returns, by pair, the probability of any other change, if some formula needs that.</summary>
    private string?[] ReadPairs()
    {
        code.Line("ref readonly var pair = ref pairs[site];");
        return plan.Formulas.All(formula => formula.Except == PairFormula.NoException)
            ? []
            : _formulas.Others(
                "changes",
                _pairLabels,
                [.. _pairLabels.Select((_, cell) => cell % (_states.Length + 1) != 0 && allowed[cell] ? Pair(cell) : null)],
                Formulas.Add
            );
    }

    /// <summary>A formula's products: those of the chances of holding and changing, those of single pairs, or both.</summary>
    private (string Probability, string Price, double Cost)[] Summands(
        PairFormula formula,
        string?[] otherChanges,
        bool fromTotals,
        bool fromPairs
    )
    {
        var summands = new List<(string Probability, double Cost)>();
        bool hasException = formula.Except != PairFormula.NoException;
        if (fromTotals)
            summands.AddRange([("holds[site]", formula.OnHold), ("changes[site]", hasException ? 0 : formula.OnChange)]);

        if (fromPairs && hasException && otherChanges[formula.Except] is { } change)
            summands.Add((change.Contains(" + ") ? $"({change})" : change, formula.OnChange));

        if (fromPairs)
            summands.AddRange(Sums(Pair, formula.Corrections));

        return [.. summands.Where(sum => sum.Cost != 0).Select(sum => (sum.Probability, _prices[(WeightOf(formula), sum.Cost)], sum.Cost))];
    }

    /// <summary>The commonest formula for a change, and for a hold, gets a plain name; any other is named for the first target or pair that has it.</summary>
    private string NameOf(int formula)
    {
        bool reportsChange = plan.Formulas[formula].ReportsChange;
        var commonest = plan
            .FormulaOf.Where(other => other >= 0 && plan.Formulas[other].ReportsChange == reportsChange)
            .GroupBy(other => other)
            .OrderByDescending(group => group.Count())
            .First();
        return commonest.Key == formula && commonest.Count() > 1 ? (reportsChange ? "costOfChange" : "costOfHold")
            : Array.IndexOf(plan.UsualFormulaInto, formula) is >= 0 and int target && _states.Length > 2 ? rows.Local("costInto", target)
            : $"cost_{_pairLabels[Array.IndexOf(plan.FormulaOf, formula)]}";
    }

    /// <summary>Terms of one cost are added up first, and multiplied once.</summary>
    private static IEnumerable<(string Probability, double Cost)> Sums(Func<int, string> probability, Term[] terms) =>
        terms
            .GroupBy(term => term.Cost, term => probability(term.Index))
            .Select(group => (group.Count() == 1 ? group.First() : $"({Formulas.Sum([.. group])})", group.Key));

    /// <summary>Writes the usual cost of going on through each state, and returns for each state the least of the others.</summary>
    private string?[] CheapestOthers(string?[] costs)
    {
        int[] formulas = [.. plan.UsualFormulaInto.Where(formula => formula >= 0).Distinct()];
        bool isEven = formulas.Length == 1;
        code.Paragraph(
            (
                isEven
                    ? "The usual changes all cost the same, so toGo ranks their targets."
                    : "onward(k) = the usual cost of a change into k + toGo(k)."
            ) + " All states share the work of finding the least but their own."
        );
        string?[] into = new string?[_states.Length];
        foreach (int k in _states)
        {
            var (formula, onward) = (plan.UsualFormulaInto[k], rows.At("onward", k));
            into[k] =
                formula < 0 ? null
                : isEven ? rows.Carried("toGo", k)
                : onward;
            code.Line($"{onward} = {(formula < 0 ? "new(double.PositiveInfinity)" : isEven ? into[k] : Arrive(k, formula, costs))};");
        }

        string?[] least = _formulas.Others("least", _labels, into, Formulas.Min);
        return isEven && costs[formulas[0]] is { } cost ? [.. least.Select(other => $"{other} + {cost}")] : least;
    }

    private int Formula(int from, int to) => plan.FormulaOf[from * _states.Length + to];

    private string Pair(int cell) => rows.At("pair", cell / _states.Length, cell % _states.Length);

    private string Arrive(int state, int formula, string?[] costs) =>
        rows.Carried("toGo", state) + (costs[formula] is { } cost ? $" + {cost}" : "");
}
