Answers.Keep(Cells(new Accounting()), "accounting.csv");
Answers.Keep(Cells(new Arrows()), "arrows.csv");
Answers.Keep(Cells(new Bold()), "bold.md");
Answers.Keep(Cells(new EmptyCorner()), "empty-corner.csv");
Answers.Keep(Cells(new EscapedCorner()), "escaped-corner.md");
Answers.Keep(Cells(new German()), "german.tsv");
Answers.Keep(Cells(new LabelsAtRight()), "labels-at-right.csv");
Answers.Keep(Cells(new MergedHeadings()), "merged-headings.csv");
Answers.Keep(Cells(new PredictionReference()), "prediction-reference.csv");
Answers.Keep(Cells(new SourceColumn()), "source-column.csv");
Answers.Keep(Cells(new TotalRow()), "total-row.csv");
Answers.Keep(Cells(new TrueClass()), "true-class.csv");

static double[] Cells<TSpace, TState>(MarkovLoss<TSpace, TState> loss)
    where TSpace : IStateSpace<TState>
    where TState : struct, Enum
{
    var pairs = Enum.GetValues<TState>().SelectMany(_ => Enum.GetValues<TState>(), (first, second) => (first, second)).ToArray();
    return [.. pairs.Select(cell => loss.Costs.Call(cell.first, cell.second))];
}

enum Copy { Deleted, Loss, Normal, Gain }
[StateSpace<Copy>] partial class CopyNumber;
enum Health { Ok, Fault }
[StateSpace<Health>] partial class Machine;

[MarkovLoss<CopyNumber>, CostTable(CostKind.Call, File = "accounting.csv")] partial class Accounting;
[MarkovLoss<Machine>, CostTable(CostKind.Call, File = "arrows.csv")] partial class Arrows;
[MarkovLoss<CopyNumber>, CostTable(CostKind.Call, File = "bold.md")] partial class Bold;
[MarkovLoss<CopyNumber>, CostTable(CostKind.Call, File = "empty-corner.csv", Corner = "truth / called")] partial class EmptyCorner;
[MarkovLoss<CopyNumber>, CostTable(CostKind.Call, File = "escaped-corner.md")] partial class EscapedCorner;
[MarkovLoss<Machine>, CostTable(CostKind.Call, File = "german.tsv")] partial class German;
[MarkovLoss<CopyNumber>, CostTable(CostKind.Call, File = "labels-at-right.csv")] partial class LabelsAtRight;
[MarkovLoss<CopyNumber>, CostTable(CostKind.Call, File = "merged-headings.csv")] partial class MergedHeadings;
[MarkovLoss<CopyNumber>, CostTable(CostKind.Call, File = "prediction-reference.csv")] partial class PredictionReference;
[MarkovLoss<CopyNumber>, CostTable(CostKind.Call, File = "source-column.csv")] partial class SourceColumn;
[MarkovLoss<CopyNumber>, CostTable(CostKind.Call, File = "total-row.csv")] partial class TotalRow;
[MarkovLoss<CopyNumber>, CostTable(CostKind.Call, File = "true-class.csv")] partial class TrueClass;
