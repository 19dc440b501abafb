using System.Text.Json;
using System.Text.Json.Nodes;
using LossDsl.Tests.Oracles;

namespace LossDsl.Tests.Harness;

/// <summary>The cases of Reference/decoding-cases.json.</summary>
internal static class ReferenceCases
{
    public static string[] Names { get; } = [.. Load().Select(item => (string)item["name"]!)];

    public static string Source(string name)
    {
        JsonNode item = Find(name);
        return $$"""
            enum State { {{string.Join(", ", Enumerable.Range(0, (int)item["states"]!).Select(state => $"S{state}"))}} }
            [StateSpace<State>] {{string.Concat(Read<string[]>(item["space"]))}} partial class Space;
            {{string.Concat(Read<string[]>(item["loss"]))}} partial class Loss;
            """;
    }

    public static JsonNode Find(string name) => Load().Single(item => (string)item["name"]! == name);

    public static void Check(JsonNode item, Subject subject)
    {
        double[][] rows = Read<double[][]>(item["transitions"]);
        var transitions = new double[rows.Length, rows.Length];
        for (int from = 0; from < rows.Length; from++)
        {
            for (int to = 0; to < rows.Length; to++)
                transitions[from, to] = rows[from][to];
        }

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

    private static JsonNode[] Load()
    {
        using Stream json = typeof(ReferenceCases).Assembly.GetManifestResourceStream("decoding-cases.json")!;
        return [.. JsonNode.Parse(json)!.AsArray().OfType<JsonNode>()];
    }

    private static T Read<T>(JsonNode? node) => node.Deserialize<T>()!;
}
