namespace PaperStudy;

internal enum Decoder
{
    Viterbi,
    Sitewise,
    Markov,
    Lasso,
}

/// <param name="Kept">How often something of interest was reported; only the cancer study has such a thing.</param>
internal sealed record Score(
    Decoder Decoder,
    double Penalty,
    double SiteError,
    double ReportedSegmentError,
    double TrueSegmentError,
    double Segments,
    double Kept
)
{
    public string Method =>
        Decoder switch
        {
            Decoder.Viterbi => "viterbi",
            Decoder.Sitewise => "maxmarg",
            Decoder.Markov => $"markov FT={Penalty}",
            _ => $"lasso lambda={Penalty}",
        };

    public static Score[] Means(IEnumerable<Score[]> sequences) =>
        [
            .. sequences
                .SelectMany(scores => scores)
                .GroupBy(
                    score => (score.Decoder, score.Penalty),
                    (key, same) =>
                        new Score(
                            key.Decoder,
                            key.Penalty,
                            same.Average(score => score.SiteError),
                            same.Average(score => score.ReportedSegmentError),
                            same.Average(score => score.TrueSegmentError),
                            same.Average(score => score.Segments),
                            same.Average(score => score.Kept)
                        )
                ),
        ];
}

/// <summary>The paper's procedure for one sequence: fit the start and the transitions with the emission known, then decode in every way.</summary>
internal sealed class Comparison<TSpace, TState>
    where TSpace : IStateSpace<TState>
    where TState : struct, Enum
{
    private static readonly double[] Penalties = [1, 2, 5, 10, 20, 50, 100, 1000, 10_000];

    private readonly double[] _values;
    private readonly Func<double, MarkovLoss<TSpace, TState>> _loss;
    private readonly Hmm<TSpace, TState> _model;

    public Comparison(double[] values, Emission emission, Func<double, MarkovLoss<TSpace, TState>> loss, FitOptions fitting)
    {
        (_values, _loss) = (values, loss);
        _model = StateSpace<TSpace, TState>
            .Hmm(StateSpace<TSpace, TState>.Uniform(), StateSpace<TSpace, TState>.Sticky(0.9), emission)
            .Fit(values, fitting with { Parts = ModelParts.Initial | ModelParts.Transitions })
            .Model;
        Posterior = _model.Posterior(values);
    }

    public Posterior<TSpace, TState> Posterior { get; }

    public static int Segments(IReadOnlyList<TState> path) =>
        path.Where((state, site) => site == 0 || !EqualityComparer<TState>.Default.Equals(state, path[site - 1])).Count();

    public StatePath<TState> Decode(Decoder decoder, double penalty = 0) =>
        decoder switch
        {
            Decoder.Viterbi => _model.Viterbi(_values).States,
            Decoder.Sitewise => Posterior.MostProbableStates(),
            Decoder.Markov => _loss(penalty).Decode(Posterior).States,
            _ => _model.FusedLasso(_values, penalty).States,
        };

    public Score[] Against(IReadOnlyList<TState> truth, Func<IReadOnlyList<TState>, bool>? keeps = null)
    {
        (Decoder Decoder, double Penalty)[] methods =
        [
            (Decoder.Viterbi, 0),
            (Decoder.Sitewise, 0),
            .. Penalties.Select(penalty => (Decoder.Markov, penalty)),
            .. Penalties.Select(penalty => (Decoder.Lasso, penalty)),
        ];
        return
        [
            .. methods.Select(method =>
            {
                StatePath<TState> report = Decode(method.Decoder, method.Penalty);
                return new Score(
                    method.Decoder,
                    method.Penalty,
                    Metrics.SiteError(truth, report),
                    Metrics.ReportedSegmentError(truth, report),
                    Metrics.TrueSegmentError(truth, report),
                    Segments(report),
                    keeps?.Invoke(report) is true ? 1 : 0
                );
            }),
        ];
    }
}
