Answers.Keep(Cells(new Transposed()), "transposed.csv");
Answers.Keep(Cells(new Dollars()), "dollars.tsv");
Answers.Keep(Cells(new Euros()), "euros.csv");
Answers.Keep(Cells(new Remarks()), "remarks.csv");
Answers.Keep(Cells(new Changes()), "changes.txt");
Answers.Keep(Cells(new Holds()), "holds.md");
Answers.Keep(Cells(new Pairs()), "pairs.tsv");

static double[] Cells<TSpace, TState>(MarkovLoss<TSpace, TState> loss)
    where TSpace : IStateSpace<TState>
    where TState : struct, Enum
{
    var pairs = Enum.GetValues<TState>().SelectMany(_ => Enum.GetValues<TState>(), (first, second) => (first, second)).ToArray();
    return
    [
        .. pairs.Select(cell => loss.Costs.Call(cell.first, cell.second)),
        .. pairs.SelectMany(_ => pairs, (truth, called) => loss.Costs.Pair(truth.first, truth.second, called.first, called.second)),
    ];
}

enum Level { Low, Mid, High }
[StateSpace<Level>] partial class Levels;

[MarkovLoss<Levels>, CostTable(CostKind.Call, File = "transposed.csv")] partial class Transposed;
[MarkovLoss<Levels>, CostTable(CostKind.Call, File = "dollars.tsv")] partial class Dollars;
[MarkovLoss<Levels>, CostTable(CostKind.Call, File = "euros.csv")] partial class Euros;
[MarkovLoss<Levels>, CostTable(CostKind.Call, File = "remarks.csv")] partial class Remarks;
[MarkovLoss<Levels>, CostTable(CostKind.FalseTransition, File = "changes.txt")] partial class Changes;
[MarkovLoss<Levels>, CostTable(CostKind.FalseHold, File = "holds.md")] partial class Holds;
[MarkovLoss<Levels>, CostTable(CostKind.Pair, File = "pairs.tsv")] partial class Pairs;
