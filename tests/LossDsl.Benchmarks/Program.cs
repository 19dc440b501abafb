using System.Numerics;
using System.Reflection;
using BenchmarkDotNet.Running;
using LossDsl.Benchmarks;

string root = Assembly
    .GetExecutingAssembly()
    .GetCustomAttributes<AssemblyMetadataAttribute>()
    .Single(attribute => attribute.Key == "RepositoryRoot")
    .Value!;
string peers = Environment.GetEnvironmentVariable("LOSSDSL_PEERS") ?? Path.GetFullPath(Path.Combine(root, "../shared/bench")),
    data = Environment.GetEnvironmentVariable("LOSSDSL_DATA") ?? Path.GetFullPath(Path.Combine(root, "../shared/data")),
    cnloss = Path.Combine(root, "samples/CopyNumber/bin/Release/net10.0/cnloss.dll"),
    baseline = Path.Combine(root, "tests/LossDsl.Benchmarks/baseline.c");
Dictionary<string, Action> parts = new()
{
    ["first-call"] = FeatureCosts.FirstCall,
    ["peers"] = () => PeerComparison.Run(baseline, [2, 4, 5, 8, 16]),
    ["hard"] = () => HardCases.Run(baseline),
    ["paths"] = () => PathCosts.Run(only: "", EarlierRelease.Rows(root)),
    ["emissions"] = EmissionCosts.Run,
    ["covariates"] = CovariateCosts.Run,
    ["features"] = FeatureCosts.Run,
    ["named"] = NamedCosts.Run,
    ["lengths"] = ConstraintCosts.Run,
    ["streams"] = StreamCosts.Run,
    ["stream-memory"] = StreamCosts.Memory,
    ["calibration"] = CalibrationCosts.Run,
    ["generator"] = GeneratorCosts.Run,
    ["short-events"] = ShortEvents.Run,
    ["pomegranate"] = () => PeerComparison.Pomegranate(baseline),
    ["caller"] = () => CallerCosts.Run(cnloss, Path.Combine(peers, "cbs.R"), data),
    ["alleles"] = () => AlleleCosts.Run(cnloss),
    ["accuracy"] = () => CallerAccuracy.Compare(data),
    ["settings"] = () => CallerAccuracy.CrossValidate(data),
};

switch (args)
{
    case ["bdn", .. var rest]:
        BenchmarkRunner.Run<DecodingBenchmarks>(args: rest);
        return 0;
    case ["path", var only]:
        PathCosts.Run(only, EarlierRelease.Rows(root));
        return 0;
    case ["genome", var path]:
        SimulatedGenome.Write(path, 600_000);
        return 0;
    case ["tumour", var path]:
        SimulatedProbe[] probes = SimulatedTumour.Draw(Karyotype.Triploid, purity: 0.6, probes: 100_000, seed: 1);
        SimulatedTumour.Write(path, probes);
        Console.WriteLine($"Its purity is 0.60, and its ploidy {probes.Average(probe => probe.Major + probe.Minor):F2}.");
        return 0;
    case var _ when !args.All(parts.ContainsKey):
        Console.Error.WriteLine(
            $"Name any of {string.Join(", ", parts.Keys)}; none runs all but the last five. 'path NAME' runs some rows of paths, 'bdn' runs BenchmarkDotNet, and 'genome FILE' and 'tumour FILE' write inputs for cnloss call and cnloss alleles."
        );
        return 2;
}

Console.WriteLine($"{Vector<double>.Count * 64}-bit vectors. Times are nanoseconds a site unless they say otherwise.");
foreach (string name in args.Length > 0 ? args : parts.Keys.SkipLast(5))
{
    if (name is "caller" && !File.Exists(Path.Combine(peers, "cbs.R")))
        Console.WriteLine($"Skipping {name}: there is no cbs.R in {peers}. Set LOSSDSL_PEERS to the folder that has it.");
    else if (name is "accuracy" or "settings" && !Directory.Exists(Path.Combine(data, "dense")))
        Console.WriteLine($"Skipping {name}: there are no labelled tumours in {data}. Set LOSSDSL_DATA to the folder that has them.");
    else
        parts[name]();
}

return 0;
