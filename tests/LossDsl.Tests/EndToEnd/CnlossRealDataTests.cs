using System.Text.Json.Nodes;
using static LossDsl.Tests.EndToEnd.Cnloss;

namespace LossDsl.Tests.EndToEnd;

public class CnlossRealDataTests
{
    [SharedTheory("data/dense")]
    [InlineData("neuroblastoma", "profiles.tsv", 5.5)]
    [InlineData("dense", "profiles.tsv.gz", 34)]
    public void TheDefaultsMislabelFewRegionsOfSparseAndDenseArrays(string set, string file, double percent) =>
        Assert.InRange((double)Score(set, Repository.Shared($"data/{set}/{file}"))["error_percent"]!, 0, percent);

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

    /// <summary>The counts are the files' distinct places that have a value and a chromosome, with Y's.</summary>
    [SharedFact("data/formats")]
    public void EveryFormatIsReadOrRefusedWithTheCause()
    {
        Outcome outcome = Call([.. Directory.GetFiles(Repository.Shared("data/formats")).Order(StringComparer.Ordinal), "--sex", "none"]);
        Assert.Equal(
            [1429, 18752, 510, 6811, 988, 1, 10, 93124],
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
