namespace PaperStudy;

/// <summary>The four simulation settings of the paper's Table 2.</summary>
internal sealed class Scenarios(double sd, int seed)
{
    private const int Sequences = 100,
        Sites = 1000,
        LongestDuration = 200;

    private static readonly FitOptions Fitting = new() { MaxIterations = 40, MinGain = 0 };

    /// <summary>As printed, the last row sums to 0.7.</summary>
    private static readonly double[,] Dynamic =
    {
        { 0.5, 0.2, 0.2, 0.1 },
        { 0.4, 0.6, 0, 0 },
        { 0, 0.1, 0.7, 0.2 },
        { 0.2 / 0.7, 0, 0, 0.5 / 0.7 },
    };

    private static readonly double[,] FourSegments =
    {
        { 0, 0.2, 0.5, 0.3 },
        { 0.2, 0, 0.5, 0.3 },
        { 0.1, 0.3, 0, 0.6 },
        { 0.2, 0.4, 0.4, 0 },
    };

    private readonly Emission _four = Emissions.Gaussian(FourLevels.Levels(), sd),
        _five = Emissions.Gaussian(FiveLevels.Levels(), sd);

    private SegmentModel<FourLevels, Four> SemiMarkovFour =>
        FourLevels.SemiMarkov(FourLevels.Uniform(), FourSegments, _four, Durations.Poisson([20, 50, 20, 10], LongestDuration));

    public (string Name, Score[] Scores)[] Run()
    {
        var five = FiveLevels.SemiMarkov(
            FiveLevels.Uniform(),
            FiveLevels.Sticky(0),
            _five,
            Durations.Poisson([30, 50, 30, 20, 10], LongestDuration)
        );
        var random = new Random(seed);
        return
        [
            ("sticky", Means(() => FourLevels.Hmm(FourLevels.Uniform(), FourLevels.Sticky(0.9), _four).Simulate(Sites, random), Compare)),
            ("dynamic", Means(() => FourLevels.Hmm(FourLevels.Uniform(), Dynamic, _four).Simulate(Sites, random), Compare)),
            ("hsmm4", Means(() => SemiMarkovFour.Simulate(Sites, random), Compare)),
            (
                "hsmm5",
                Means(
                    () => five.Simulate(Sites, random),
                    y => new Comparison<FiveLevels, Five>(y, _five, weight => new FiveLoss { TransitionWeight = weight }, Fitting)
                )
            ),
        ];
    }

    /// <summary>One sequence of the third scenario, as both methods smooth it.</summary>
    public Example Example()
    {
        Simulation<Four> data = SemiMarkovFour.Simulate(Sites, new Random(seed));
        var comparison = Compare(data.Values);
        Track Track(string name, IEnumerable<Four> path) => new(name, [.. path.Select(state => FourLevels.Levels()[(int)state])]);
        return new(
            "A simulated semi-Markov sequence",
            data.Values,
            0,
            [
                Track("Truth", data.States),
                Track("Fused lasso, lambda = 20", comparison.Decode(Decoder.Lasso, 20)),
                Track("Fused lasso, lambda = 50", comparison.Decode(Decoder.Lasso, 50)),
                Track("Markov loss, FT = 20", comparison.Decode(Decoder.Markov, 20)),
                Track("Markov loss, FT = 100", comparison.Decode(Decoder.Markov, 100)),
            ]
        );
    }

    private static Score[] Means<TSpace, TState>(Func<Simulation<TState>> simulate, Func<double[], Comparison<TSpace, TState>> compare)
        where TSpace : IStateSpace<TState>
        where TState : struct, Enum
    {
        Simulation<TState>[] data = [.. Enumerable.Range(0, Sequences).Select(_ => simulate())];
        return Score.Means(data.AsParallel().AsOrdered().Select(sequence => compare(sequence.Values).Against(sequence.States)).ToArray());
    }

    private Comparison<FourLevels, Four> Compare(double[] values) =>
        new(values, _four, weight => new FourLoss { TransitionWeight = weight }, Fitting);
}
