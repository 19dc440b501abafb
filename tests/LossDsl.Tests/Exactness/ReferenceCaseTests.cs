using System.Text.Json;
using System.Text.Json.Nodes;
using LossDsl.Tests.Oracles;

namespace LossDsl.Tests.Exactness;

[Trait("Width", "Every")]
public class ReferenceCaseTests
{
    internal const string File = "reference/decoding-cases.json";

    public static TheoryData<string> Names => [.. Cases().Select(item => (string)item["name"]!)];

    [SharedTheory(File)]
    [MemberData(nameof(Names))]
    public void GeneratedCodeGivesTheReferenceAnswer(string name)
    {
        JsonNode item = Find(name);
        var build = new Build(
            $$"""
            enum State { {{string.Join(", ", Enumerable.Range(0, (int)item["states"]!).Select(state => $"S{state}"))}} }
            [StateSpace<State>] {{string.Concat(Read<string[]>(item["space"]))}} partial class Space;
            {{string.Concat(Read<string[]>(item["loss"]))}} partial class Loss;
            """
        );
        Check(item, build.Subject());
    }

    internal static JsonNode Find(string name) => Cases().Single(item => (string)item["name"]! == name);

    internal static void Check(JsonNode item, Subject subject)
    {
        double[][] rows = Read<double[][]>(item["transitions"]);
        var transitions = new double[rows.Length, rows.Length];
        foreach (int[] cell in Enumeration.Paths(rows.Length, 2))
            transitions[cell[0], cell[1]] = rows[cell[0]][cell[1]];

        var logs = item["logLikelihoodRuns"]!.AsArray().SelectMany(run => Enumerable.Repeat(Read<double?[]>(run![1]), (int)run[0]!));
        var problem = new Problem(
            Read<double[]>(item["initial"]),
            transitions,
            [.. logs.SelectMany(row => row.Select(log => log ?? double.NegativeInfinity))]
        );
        JsonNode expected = item["expected"]!;

        Marginals posterior = subject.Posterior(problem);
        int[] sites = Read<int[]>(expected["sites"]);
        Close.Relative((double)expected["logLikelihood"]!, posterior.LogLikelihood);
        foreach (var (site, row) in sites.Zip(Read<double[][]>(expected["marginals"])))
            Assert.All(row, (probability, state) => Close.Relative(probability, posterior.Site(site, state)));

        foreach (var (site, change) in sites.Zip(Read<double[]>(expected["changeProbability"])))
            Close.Relative(change, posterior.Change(site));

        var settings = new Settings(TransitionWeight: (double)item["transitionWeight"]!);
        Same(subject.Decode(problem, settings, isFused: true), "expectedLoss", "pathRuns");
        Same(subject.Decode(problem, settings, isFused: false), "expectedLoss", "pathRuns");
        Same(subject.Viterbi(problem), "viterbiLogJoint", "viterbiRuns");

        void Same(Decision decision, string value, string runs)
        {
            Close.Relative((double)expected[value]!, decision.Value, value);
            Assert.Equal(Read<int[][]>(expected[runs]).SelectMany(run => Enumerable.Repeat(run[0], run[1])), decision.Path);
        }
    }

    private static IEnumerable<JsonNode> Cases() =>
        JsonNode.Parse(System.IO.File.ReadAllText(Repository.Shared(File)))!.AsArray().OfType<JsonNode>();

    private static T Read<T>(JsonNode? node) => node.Deserialize<T>()!;
}
