using static LossDsl.Tests.EndToEnd.Cnloss;

namespace LossDsl.Tests.EndToEnd;

public class CnlossWorkflowTests
{
    [InstalledFact("snakemake")]
    public void TheWorkflowCallsEachFileAndGathersACohort()
    {
        using var scratch = new Scratch();
        scratch.Write("arrays/first one.tsv", Clean);
        scratch.Write("arrays/second.tsv", Clean);
        string cnloss = $"cnloss=dotnet \"{Command.SamplePath("CopyNumber")}\"",
            workflow = Repository.In("samples/CopyNumber/workflow/Snakefile");
        Command
            .Run(
                "snakemake",
                ["-s", workflow, "--cores", "1", "--config", "input=arrays/*.tsv", "options=--loss screening", cnloss],
                scratch.Folder
            )
            .Succeeded();

        Assert.Equal(
            [("first one", 6), ("second", 6)],
            Parse(File.ReadAllText(scratch.In("results/cohort.tsv")))
                .CountBy(segment => segment.Sample)
                .Select(count => (count.Key, count.Value))
        );
        Assert.Equal(2, Directory.GetFiles(scratch.In("results/reports")).Length);
    }
}
