using System.Text.Json.Nodes;
using static LossDsl.Tests.EndToEnd.Cnloss;

namespace LossDsl.Tests.EndToEnd;

public class CnlossRealDataTests
{
    [SharedFact("data/neuroblastoma")]
    public void TheDefaultsMislabelAtMostSevenPercentOfTheNeuroblastomaRegions() =>
        Assert.InRange((double)Score("neuroblastoma", Repository.Shared("data/neuroblastoma/profiles.tsv"))["error_percent"]!, 0, 7);

    [SharedFact("data/coriell")]
    public void TheDefaultsFindEveryCoriellAlterationAndNoOther()
    {
        JsonNode score = Score("coriell", Directory.GetFiles(Repository.Shared("data/coriell")));
        Assert.Equal((10, 0), ((int)score["found"]!, (int)score["false"]!));
    }

    [SharedFact("data/formats")]
    public void ScreeningFindsTheFourDeletionsThatPennCnvCalls()
    {
        Called[] called = Parse(Call(Repository.Shared("data/formats/penncnv_offspring.txt.gz"), "--loss", "screening").Succeeded());
        Assert.Equal(
            [("3", 3974670, "loss"), ("11", 55127597, "deletion"), ("11", 81181640, "loss"), ("20", 10440279, "loss")],
            called
                .Where(segment => segment.Call != "neutral" && segment.Chromosome != "X")
                .Select(segment => (segment.Chromosome, (int)segment.Start, segment.Call))
        );
    }

    /// <summary>The counts are the files' distinct places that have a value and a chromosome.</summary>
    [SharedFact("data/formats")]
    public void EveryFormatIsReadOrRefusedWithTheCause()
    {
        Outcome outcome = Call([.. Directory.GetFiles(Repository.Shared("data/formats")).Order(StringComparer.Ordinal)]);
        Assert.Equal(
            [1429, 18736, 510, 6811, 988, 1, 10, 93124],
            Parse(outcome.Output).GroupBy(segment => segment.Sample, (_, own) => own.Sum(segment => segment.Probes))
        );
        Assert.Matches(@"\.cns, line 1: .*segments, not per-probe ratios", outcome.Errors);
        Assert.Matches(@"\.wig, line 1: .*raw read counts", outcome.Errors);
    }

    private static JsonNode Score(string labels, params string[] files)
    {
        using var scratch = new Scratch();
        Call([.. files, "-o", scratch.In("calls.tsv")]).Succeeded();
        return JsonNode.Parse(Command.Run("python3", [Repository.Shared("data/score.py"), labels, scratch.In("calls.tsv")]).Succeeded())!;
    }
}
