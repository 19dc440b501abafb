using MathNet.Numerics.Distributions;

namespace LossDsl.Benchmarks;

/// <summary>
/// Every way through the library, against the plain Gaussian decode at S = 4, or against an earlier release if one is named.
/// </summary>
internal static partial class PathCosts
{
    private const int Sites = Subject.Sites;

    private static readonly Subject<FourStates, Four, FourLoss> Plain = new();
    private static readonly FourLoss Loss = new();
    private static readonly double[] Y = Plain.Simulate(Sites),
        Means = Plain.Means,
        Amounts = [2, 8, 14, 20];

    /// <param name="only">Part of the name of the rows to run.</param>
    /// <param name="earlier">The same rows from an earlier release.</param>
    public static void Run(string only, (string Name, Func<Func<double>> Prepare)[]? earlier)
    {
        Race.Header();
        foreach (var (index, (name, prepare)) in Rows().Index().Where(row => row.Item.Name.Contains(only, StringComparison.Ordinal)))
        {
            if (earlier is null)
                Race.Row(name, prepare(), "Decode", Time(() => Loss.Decode(Plain.Model, Y)));
            else
                Race.Row(name, prepare(), "the earlier release", earlier[index].Prepare());
        }
    }

    public static (string Name, Func<Func<double>> Prepare)[] Rows() =>
        [
            .. BySize("Decode", (subject, y) => subject.Decode(y)),
            .. BySize("Viterbi", (subject, y) => subject.Viterbi(y)),
            .. Emitted(),
            .. Decided(),
        ];

    private static IEnumerable<(string, Func<Func<double>>)> BySize(string name, Action<Subject, double[]> job)
    {
        return ((int[])[2, 4, 5, 8, 16, 19]).Select(states =>
            ($"{name} at S = {states}", (Func<Func<double>>)(() => Prepare(Subject.Of(states))))
        );

        Func<double> Prepare(Subject subject)
        {
            double[] y = subject.Simulate(Sites);
            return Race.PerSite(Sites, () => job(subject, y), runs: 4);
        }
    }

    private static (string Name, Func<Func<double>> Prepare)[] Emitted() =>
        [
            ("Poisson", () => Decode(Emissions.Poisson(Amounts))),
            ("Negative binomial", () => Decode(Emissions.NegativeBinomial(Amounts, [10, 10, 10, 10]))),
            ("Categorical", () => Decode(Emissions.Categorical(Plain.Matrix((j, k) => j == k ? 7 : 1)))),
            ("Student-t", () => Decode(Emissions.StudentT(Means, 0.5, 4))),
            ("Gamma", () => Decode(Emissions.Gamma(Amounts, [9, 9, 9, 9]))),
            ("Mixture of two Gaussians", () => Decode(
                    Emissions.Mixture(
                        new[,]
                        {
                            { 0.9, 0.1 },
                            { 0.9, 0.1 },
                            { 0.9, 0.1 },
                            { 0.9, 0.1 },
                        },
                        Emissions.Gaussian(Means, 0.5),
                        Emissions.Gaussian(Means, 2)
                    )
                )),
            ("Independent Gaussian and Poisson", () => Decode(Emissions.Independent(Plain.Model.Emission, Emissions.Poisson(Amounts)))),
            ("Bivariate Gaussian", () => Decode(
                    Emissions.MultivariateGaussian(
                        new double[,]
                        {
                            { 0, 0 },
                            { 0, 1 },
                            { 1, 0 },
                            { 1, 1 },
                        },
                        [
                            .. Means.Select(_ =>
                                new[,]
                                {
                                    { 0.25, 0.1 },
                                    { 0.1, 0.25 },
                                }
                            ),
                        ]
                    )
                )),
            ("MathNet's normal distribution", () => Decode(Emissions.FromDistributions([.. Means.Select(mean => new Normal(mean, 0.5))]))),
            ("Supplied log-likelihoods", Supplied),
            ("Distances", () => Distances((model, data) => Loss.Decode(model, data))),
            ("Distances, Viterbi", () => Distances((model, data) => model.Viterbi(data))),
        ];

    private static (string Name, Func<Func<double>> Prepare)[] Decided() =>
        [
            ("FromLogPotentials with one matrix, then Decode", () => Potentials(Sites, matrices: 1)),
            ("FromLogPotentials with a matrix for each boundary, then Decode", () => Potentials(Sites / 10, Sites / 10 - 1)),
            ("Sixteen states and one FalseHoldCost", () => Sixteenfold(new OneRuleOfSixteen())),
            ("Tolerance 2, from a model", () => Time(() => new FourLoss { Tolerance = 2 }.Decode(Plain.Model, Y))),
            ("DecodeInto, 20 sites a call", ShortCalls),
            ("A least length of 5", () => Time(() => new AtLeast5().Decode(Plain.Model, Y))),
            ("A stream with lag 50, a site at a time", () => Stream(stride: 1)),
            ("A stream with lag 50 and stride 50", () => Stream(stride: 50)),
            ("Storing a posterior", () => Time(() => Plain.Model.Posterior(Y))),
            ("Decoding a stored posterior", () => Stored(Loss)),
            ("Decoding a stored posterior with one FalseHoldCost", () => Stored(new OneRuleOfFour())),
            ("The log-likelihood alone", () => Time(() => Plain.Model.LogLikelihood(Y))),
            ("One EM step, Gaussian", () => Fit(Plain.Model.Emission)),
            ("One EM step, Poisson", () => Fit(Emissions.Poisson(Amounts))),
            ("One EM step, negative binomial", () => Fit(Emissions.NegativeBinomial(Amounts, [10, 10, 10, 10]))),
            ("A budget of 100 segments", () =>
                Time(() => Loss.Decode(Plain.Model, Y.AsSpan(0, Sites / 10), new() { MaxSegments = 100 }), Sites / 10)
            ),
            ("A semi-Markov posterior, durations to 200", () =>
                Segmental(FourStates.SemiMarkov(FourStates.Uniform(), Changes(), Plain.Model.Emission, Lengths()))
            ),
            ("A change-point posterior, durations to 200", () =>
                Segmental(FourStates.ChangePoint(FourStates.Uniform(), Changes(), Means, [0.1, 0.1, 0.1, 0.1], 0.5, Lengths()))
            ),
        ];

    private static Func<double> Time(Action job, int sites = Sites) => Race.PerSite(sites, job, runs: 2);

    private static double[,] Changes() => Plain.Matrix((j, k) => j == k ? 0 : 1);

    private static Durations Lengths() => Durations.Geometric([0.99, 0.99, 0.99, 0.99], longest: 200);

    private static (Hmm<FourStates, Four> Model, double[] Values) Simulated(Emission emission)
    {
        var model = FourStates.Hmm(FourStates.Uniform(), Plain.Transitions(), emission);
        return (model, model.Simulate(Sites, new(1)).Values);
    }

    private static Func<double> Decode(Emission emission)
    {
        var (model, values) = Simulated(emission);
        return Time(() => Loss.Decode(model, values));
    }

    /// <summary>A fit of n steps makes n + 1 passes; charging them all to the n steps errs against it.</summary>
    private static Func<double> Fit(Emission emission)
    {
        var (model, values) = Simulated(emission);
        int steps = model.Fit(values, new() { MaxIterations = 10, MinGain = 0 }).Iterations;
        return Race.PerSite(steps * Sites, () => model.Fit(values, new() { MaxIterations = 10, MinGain = 0 }), runs: 1);
    }

    private static double[] Logs()
    {
        var logs = new double[4 * Sites];
        Plain.Model.Emission.LogLikelihoods(new(Y), 0, logs);
        return logs;
    }

    private static void Agree(string what, Report<Four> report) =>
        Race.Agree(
            what,
            new(report.ExpectedLoss, () => [.. report.States.Select(state => (byte)state)]),
            Plain.Decode(Y[..report.States.Length])
        );

    private static Func<double> Supplied()
    {
        var (chain, logs) = (FourStates.Chain(FourStates.Uniform(), Plain.Transitions()), Logs());
        Agree("supplied", Loss.Decode(chain, logs));
        return Time(() => Loss.Decode(chain, logs));
    }

    private static Func<double> Potentials(int sites, int matrices)
    {
        double[] scores = Logs()[..(4 * sites)],
            matrix = [.. Plain.Transitions().Cast<double>().Select(probability => Math.Log(probability))],
            pairs = [.. Enumerable.Repeat(matrix, matrices).SelectMany(one => one)];
        Agree("potentials", Loss.Decode(FourStates.FromLogPotentials(scores, pairs)));
        return Time(() => Loss.Decode(FourStates.FromLogPotentials(scores, pairs)), sites);
    }

    private static Func<double> Distances(Action<Hmm<FourStates, Four>, Observations> job)
    {
        var (model, random) = (Plain.Model.WithDistanceScale(1), new Random(1));
        double[] positions = [.. Enumerable.Range(0, Sites).Select(site => site + random.NextDouble())];
        return Time(() => job(model, new(Y) { Positions = positions }));
    }

    private static Func<double> Sixteenfold(MarkovLoss<SixteenStates, Sixteen> loss)
    {
        var large = new Subject<SixteenStates, Sixteen, SixteenLoss>();
        double[] y = large.Simulate(Sites);
        return Time(() => loss.Decode(large.Model, y));
    }

    private static Func<double> ShortCalls()
    {
        var (states, options) = (new Four[20], new DecodeOptions<Four> { Workspace = new() });
        return Time(() =>
        {
            for (int site = 0; site < Sites; site += 20)
                Loss.DecodeInto(Plain.Model, Y.AsSpan(site, 20), states, options);
        });
    }

    private static Func<double> Stream(int stride)
    {
        var (stream, calls) = (Loss.Stream(Plain.Model, lag: 50, stride), new Four[stride]);
        return Time(
            () =>
            {
                for (int site = 0; site < Sites / 20; site++)
                    stream.Push(Y.AsSpan(site, 1), calls);
            },
            Sites / 20
        );
    }

    private static Func<double> Stored(MarkovLoss<FourStates, Four> loss)
    {
        var posterior = Plain.Model.Posterior(Y);
        return Time(() => loss.Decode(posterior));
    }

    private static Func<double> Segmental(SegmentModel<FourStates, Four> model) => Time(() => model.Posterior(Y.AsSpan(0, 5000)), 5000);

    [MarkovLoss<FourStates>(FalseTransition = 5), MinLength(5)]
    private sealed partial class AtLeast5;

    [MarkovLoss<FourStates>(FalseTransition = 5), FalseHoldCost(10, From = Four.S2, To = Four.S0)]
    private sealed partial class OneRuleOfFour;

    [MarkovLoss<SixteenStates>(FalseTransition = 5), FalseHoldCost(10, From = Sixteen.S2, To = Sixteen.S0)]
    private sealed partial class OneRuleOfSixteen;
}
