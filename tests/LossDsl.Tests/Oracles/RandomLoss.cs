namespace LossDsl.Tests.Oracles;

/// <summary>A random declaration, and its costs worked out cell by cell from the rules of the language.</summary>
internal sealed class RandomLoss
{
    private const int Any = -1;
    private static readonly double[] Prices = [0, 0.25, 1, 1, 2, 3.5, 7, 40];

    private readonly List<(string Kind, double Cost, int[] States)> _rules = [];
    private readonly double _falseCall,
        _falseTransition,
        _falseHold,
        _wrongTransition;

    public RandomLoss(int states, Random random)
    {
        States = states;
        (_falseCall, _falseTransition, _falseHold) = (Prices[random.Next(1, 6)], Price(random), Price(random));
        _wrongTransition = random.Next(4) == 0 ? Price(random) : 0;
        string[] kinds = ["CallCost", "FalseTransitionCost", "FalseHoldCost", "PairCost", "Forbid"];
        for (int count = random.Next(8); count > 0; count--)
        {
            string kind = kinds[random.Next(kinds.Length)];
            int[] named =
            [
                .. Enumerable
                    .Range(0, kind == "PairCost" ? 4 : 2)
                    .Select(_ => random.Next(kind == "Forbid" ? 6 : 3) == 0 ? Any : random.Next(states)),
            ];
            bool isSelfChange = kind.StartsWith("False", StringComparison.Ordinal) && named[0] == named[1] && named[0] != Any;
            bool mayTie = _rules.Any(rule =>
                rule.Kind == kind
                && Named(rule.States) == Named(named)
                && rule.States.Zip(named).All(pair => pair.First == pair.Second || pair.First == Any || pair.Second == Any)
            );
            if (isSelfChange || mayTie || (states > 8 && kind == "PairCost" && Named(named) < 3))
                continue;

            _rules.Add((kind, Price(random), named));
            if (Enumerable.Range(0, states).Any(from => Enumerable.Range(0, states).All(to => !Allows(from, to))))
                _rules.RemoveAt(_rules.Count - 1);
        }
    }

    public int States { get; }

    public string Source(string space) =>
        Invariant(
            $$"""
            namespace {{space}}
            {
                enum State { {{string.Join(", ", Enumerable.Range(0, States).Select(state => $"S{state} = {100 - 7 * state}"))}} }
                [StateSpace<State>] {{Attributes(forbids: true)}} partial class Space;
                [MarkovLoss<Space>(FalseCall = {{_falseCall}}, FalseTransition = {{_falseTransition}}, FalseHold = {{_falseHold}}, WrongTransition = {{_wrongTransition}})]
                {{Attributes(forbids: false)}} partial class Loss;
            }
            """
        );

    public bool HasPairCosts => _rules.Any(rule => rule.Kind == "PairCost");

    public bool Allows(int from, int to) => Rule("Forbid", from, to) is null;

    public double Call(int truth, int called) => Rule("CallCost", truth, called) ?? (truth == called ? 0 : _falseCall);

    public double Pair(int a, int b, int j, int k) =>
        Rule("PairCost", a, b, j, k)
        ?? (a == b, j == k) switch
        {
            (true, false) => Rule("FalseTransitionCost", j, k) ?? _falseTransition,
            (false, true) => Rule("FalseHoldCost", a, b) ?? _falseHold,
            (false, false) when (a, b) != (j, k) => _wrongTransition,
            _ => 0,
        };

    private static double Price(Random random) => Prices[random.Next(Prices.Length)];

    private static int Named(int[] states) => states.Count(state => state != Any);

    private double? Rule(string kind, params int[] cell)
    {
        bool agrees = cell.Take(cell.Length / 2).SequenceEqual(cell.Skip(cell.Length / 2));
        return _rules
            .Where(rule =>
                rule.Kind == kind && rule.States.Zip(cell).All(pair => pair.First == pair.Second || (pair.First == Any && !agrees))
            )
            .OrderByDescending(rule => Named(rule.States))
            .Select(rule => (double?)rule.Cost)
            .FirstOrDefault();
    }

    private string Attributes(bool forbids) =>
        string.Concat(
            _rules
                .Where(rule => rule.Kind == "Forbid" == forbids)
                .Select(rule =>
                {
                    string[] names = rule.Kind switch
                    {
                        "CallCost" => ["Truth", "Called"],
                        "PairCost" => ["TruthFrom", "TruthTo", "CalledFrom", "CalledTo"],
                        _ => ["From", "To"],
                    };
                    var arguments = names
                        .Zip(rule.States)
                        .Where(pair => pair.Second != Any)
                        .Select(pair => $"{pair.First} = State.S{pair.Second}");
                    return $"[{rule.Kind}({string.Join(", ", forbids ? arguments : arguments.Prepend(Invariant($"{rule.Cost}")))})]";
                })
        );
}
