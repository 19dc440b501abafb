using System.Text;
using LossDsl.Tests.Diagnostics;
using LossDsl.Tests.Exactness;
using LossDsl.Tests.Oracles;
using Microsoft.CodeAnalysis.Text;

namespace LossDsl.Tests.Generator;

public class TableTests
{
    private const string Source =
        Marked.Prelude + "[MarkovLoss<Space>, CostTable(CostKind.Call, File = \"costs.csv\")] partial class Loss;";
    private const string Clean = "truth \\ called,Low,Mid,High\nLow,0,0.5,2\nMid,1.25,0,1\nHigh,1500,3,0\n";
    private static readonly double[] Expected = [0, 0.5, 2, 1.25, 0, 1, 1500, 3, 0];

    /// <summary>The pair part of the paper's Table 1 with FT = 3 and FH = 1. The paper's cells add the first site's call cost.</summary>
    private const string PaperTable = """"
        enum State { S0, S1 }
        [StateSpace<State>] partial class Space;
        [MarkovLoss<Space>(FalseCall = 1)]
        [CostTable(CostKind.Pair, """
            called \ truth  (S0, S0)  (S0, S1)  (S1, S0)  (S1, S1)
            (S0, S0)            0         1         1         0
            (S0, S1)            3         0         3         3
            (S1, S0)            3         3         0         3
            (S1, S1)            0         1         1         0
            """)]
        partial class Loss;
        """";

    [Theory]
    [InlineData(Clean)]
    [InlineData("called\\truth,High,Low,Mid\nMid,3,0.5,0\nHigh,0,2,1\nLow,1500,0,1.25")]
    [InlineData(
        "sep=;\r\nCosts, agreed in May;;;\r\n;;;\r\nTruth \\ Called;LOW; mid ;High;;\r\nlow;0;0,5;2;;\r\n\r\nMid;1,25;;1\r\nHigh;1.500;3;-\r\nSource: the lab;;;\r\n"
    )]
    [InlineData(
        "\"truth / called\",\"Low\",\"Mid\",\"High\"\r\"Low\",\"0\",\"0.50\",\"2.00\"\r\"Mid\",\"1.25\",\"0\",\"1\"\r\"High\",\"1,500\",\"3\",\"0\""
    )]
    [InlineData("\ttruth\\called\tLow\tMid\tHigh\n\tLow\t\t$0.50\t$2\n\tMid\t$1.25\t\t$1\n\tHigh\t$1,500.00\t$3")]
    [InlineData(
        "| truth \\ called | Low | Mid | High |\n|---|--:|--:|--:|\n| Low | 0 | .5 | 2 |\n| Mid | 1.25 | 0 | 1 |\n| High | 1.5E+03 | 3 | 0 |"
    )]
    [InlineData("# a comment\n  truth \\ called   Low  Mid  High\n  Low  0  0.5  2\n  Mid  1.25  0  1\n  High  1500  3  0")]
    [InlineData("truth\\called;Low;Mid;High\nLow;0;0,50 €;2\u00A0€\nMid;1,25 €;0;1\nHigh;1\u202F500;3;0")]
    [InlineData("truth \\ called,Low,Mid,High,Remarks\nLow,0,0.5,2,\"audit of 2024, page 3\"\nMid,1.25,0,1\nHigh,1500,3,0,rare")]
    public void OrdinarySpreadsheetFormsGiveTheSameCosts(string table) =>
        Assert.Equal(Expected, CallCosts(new(Source, new TableFile("costs.csv", table))));

    [Theory]
    [InlineData("truth \\ called,Low,Mid,High,Remarks\nLow,0,0.5,2\nMid,1.25,0,1\nHigh,1,500,3,0", "'Remarks' is not a state")]
    [InlineData("truth \\ called,Low,Mid,Hihg\nLow,0,0.5,2\nMid,1.25,0,1\nHigh,1500,3,0", "'Hihg' is not a state")]
    [InlineData("truth \\ called,Low,Mid,High\nLow,0,0.5,2\n\"Mid\nor so\",1.25,0,1\nHigh,1500,3,0", @"'Mid\nor so' is not a state")]
    public void ACostIsNeverSkippedAsANote(string table, string message) =>
        Assert.Contains(message, Assert.Single(new Build(Source, new TableFile("costs.csv", table)).Diagnostics).GetMessage(null));

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-16", false)]
    public void SoDoTheEncodingsThatSpreadsheetsSaveIn(string name, bool hasMark)
    {
        var encoding = Encoding.GetEncoding(name);
        using var bytes = new MemoryStream([
            .. hasMark ? encoding.GetPreamble() : [],
            .. encoding.GetBytes(Clean.Replace(',', '\t').ReplaceLineEndings("\r\n")),
        ]);
        Assert.Equal(Expected, CallCosts(new(Source, new TableFile("costs.csv", SourceText.From(bytes)))));
    }

    [Fact]
    public void ATableOfChangesReadsFromThenToAndRulesRefineIt()
    {
        Subject subject = new Build(
            Marked.Prelude
                + """
                [MarkovLoss<Space>, FalseHoldCost(9, From = State.High)]
                [CostTable(CostKind.FalseTransition, "to\\from,Low,Mid,High\nLow,,2,3\nMid,4,,5\nHigh,6,7,")]
                [CostTable(CostKind.FalseHold, "from\\to,Low,Mid,High\nLow,,2,3\nMid,4,,5\nHigh,6,7,")]
                partial class Loss;
                """
        ).Subject();
        Assert.Equal([4, 6, 2], [subject.Pair(2, 2, 0, 1), subject.Pair(0, 0, 0, 2), subject.Pair(0, 0, 1, 0)]);
        Assert.Equal(
            [2, 4, 9, 9],
            [subject.Pair(0, 1, 2, 2), subject.Pair(1, 0, 0, 0), subject.Pair(2, 0, 0, 0), subject.Pair(2, 1, 0, 0)]
        );
    }

    [Theory]
    [InlineData("2", 2, 4, 2)]
    [InlineData("2, Squared = true, Base = 1", 3, 9, 3)]
    [InlineData("2, InLevels = true", 1, 8, 7)]
    [InlineData("4, InLevels = true, Squared = true", 1, 64, 49)]
    public void CostsGoByDistance(string arguments, double ab, double ac, double bc) =>
        Assert.Equal(
            [0, ab, ac, ab, 0, bc, ac, bc, 0],
            CallCosts(
                new(
                    $"enum E {{ [Level(-1)] A, [Level(-0.5)] B, [Level(3)] C }} [StateSpace<E>] partial class S; [MarkovLoss<S>, DistanceCost(CostKind.Call, {arguments})] partial class L;"
                )
            )
        );

    [Fact]
    public void ALossPrintsTablesThatReadBack()
    {
        string calls = new UnevenLoss().Costs.ToString().Split("\n\n")[0].Replace("Middle", "Mid", StringComparison.Ordinal);
        Assert.Equal([0, 1, 1, 1, 0, 1, 3, 3, 0], CallCosts(new(Source, new TableFile("costs.csv", calls))));
    }

    [Fact]
    public void ThePapersTableDecodesAsItsReferenceCase() =>
        ReferenceCases.Check(ReferenceCases.Find("paper-table-1"), new Build(PaperTable).Subject());

    [Fact]
    public void ThePapersTableIsTheLossWithWrongTransitionsAtTheFalseTransitionCost()
    {
        var costs = new PlainLoss(
            2,
            (truth, called) => truth == called ? 0 : 1,
            (a, b, j, k) =>
                j != k ? ((a, b) == (j, k) ? 0 : 3)
                : a != b ? 1
                : 0,
            (_, _) => true
        );
        Problem problem = RandomProblem.Draw(new(2), 2, 7, Temper.Ordinary);
        Agreement.WithEnumeration(new Build(PaperTable).Subject(), costs, problem, new(), new(problem));
    }

    [SweepFact]
    public void AMangledTableEitherCompilesOrGetsAnErrorInsideIt()
    {
        var random = new Random(11);
        string[] junk =
        [
            "\"",
            ",",
            ";",
            "\t",
            "|",
            " ",
            "\n",
            "\r",
            "\\",
            "(",
            ")",
            "-",
            ".",
            "e",
            "9999",
            "\0",
            "\uD800",
            "\uFFFE",
            "Low",
            "1e999",
            "truth\\called,",
            ">",
        ];
        TableFile[] files =
        [
            .. Enumerable.Range(0, 1500).Select(index => new TableFile($"/t{index}.csv", Mangle(Clean.Replace(',', ",;\t| "[index % 5])))),
        ];
        var build = new Build(
            Marked.Prelude
                + string.Concat(
                    files.Select(
                        (file, index) =>
                            $"[MarkovLoss<Space>, CostTable(CostKind.{(index % 10 == 0 ? "Pair" : "Call")}, File = \"{file.Path}\")] partial class L{index};\n"
                    )
                ),
            files
        );

        Assert.All(build.Diagnostics, found => Assert.StartsWith("LOSS", found.Id));
        var broken = build
            .Generated.Where(code => code.Contains("has errors", StringComparison.Ordinal))
            .Select(code => System.Text.RegularExpressions.Regex.Match(code, @"(?<=class )L\d+").Value)
            .ToHashSet();
        var withErrors = build
            .Diagnostics.Where(found => found.Severity == Microsoft.CodeAnalysis.DiagnosticSeverity.Error)
            .Select(found => found.Location.GetLineSpan().Path)
            .ToHashSet();
        Assert.InRange(withErrors.Count, 100, 1490);
        Assert.Equal(files.Select(file => withErrors.Contains(file.Path)), files.Select((_, index) => broken.Contains($"L{index}")));

        string Mangle(string text)
        {
            for (int edits = random.Next(1, 5); edits > 0 && text.Length > 0; edits--)
            {
                int at = random.Next(text.Length);
                text =
                    random.Next(8) == 0
                        ? text[..at]
                        : text[..at] + (random.Next(3) == 0 ? "" : junk[random.Next(junk.Length)]) + text[(at + random.Next(2))..];
            }

            return text;
        }
    }

    private static double[] CallCosts(Build build)
    {
        Assert.Empty(build.Diagnostics);
        Subject subject = build.Subject();
        return [.. Enumeration.Paths(3, 2).Select(cell => subject.Call(cell[0], cell[1]))];
    }
}
