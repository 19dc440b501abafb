using LossDsl.Calibration;

namespace LossDsl;

// Learning from sites whose states are known.
public sealed partial class Hmm<TSpace, TState>
{
    /// <summary>
    /// Learns from labels how sequences start, how states change and how far to trust this model's emission, so that site and pair
    /// probabilities are honest. The result takes the same observations, and what is impossible in this model stays so.
    /// Unit costs judge the candidates; a loss's own Calibrate lets that loss do so.
    /// </summary>
    /// <param name="observations">The data.</param>
    /// <param name="labels">The true state of each site.</param>
    /// <param name="options">Which sequences share a subject, and how to run.</param>
    public CalibrationResult<TSpace, TState> Calibrate(
        Observations observations,
        IReadOnlyList<TState> labels,
        CalibrationOptions? options = null
    ) => Calibrate(observations, Labels.Of(TSpace.Compiled, labels), loss: null, options);

    /// <summary>Calibrates the model against labels of which some are null, because they are not known.</summary>
    /// <inheritdoc cref="Calibrate(Observations, IReadOnlyList{TState}, CalibrationOptions)"/>
    public CalibrationResult<TSpace, TState> Calibrate(
        Observations observations,
        IReadOnlyList<TState?> labels,
        CalibrationOptions? options = null
    ) => Calibrate(observations, Labels.Of(TSpace.Compiled, labels), loss: null, options);

    /// <summary>
    /// Fits the model to observations whose states are known, starting from this one, whose zero probabilities stay zero. It finds the
    /// most likely parameters; <see cref="Calibrate(Observations, IReadOnlyList{TState}, CalibrationOptions)"/> makes up for a model that is wrong.
    /// </summary>
    /// <param name="observations">The data.</param>
    /// <param name="labels">The true state of each site.</param>
    /// <param name="options">What is fitted, and how.</param>
    public FitResult<TSpace, TState> FitToLabels(Observations observations, IReadOnlyList<TState> labels, FitOptions? options = null) =>
        FitToLabels(observations, Labels.Of(TSpace.Compiled, labels), options);

    /// <summary>Fits the model to labels of which some are null. Those sites count too, as in <see cref="Fit"/>.</summary>
    /// <inheritdoc cref="FitToLabels(Observations, IReadOnlyList{TState}, FitOptions)"/>
    public FitResult<TSpace, TState> FitToLabels(Observations observations, IReadOnlyList<TState?> labels, FitOptions? options = null) =>
        FitToLabels(observations, Labels.Of(TSpace.Compiled, labels), options);

    /// <summary>Unit costs judge if there is no loss.</summary>
    internal CalibrationResult<TSpace, TState> Calibrate(
        Observations observations,
        short[] labels,
        DeclaredLoss? loss,
        CalibrationOptions? options
    )
    {
        options ??= new();
        if (!CovariateNames.IsEmpty)
        {
            throw new NotSupportedException(
                "Calibrate does not learn the effects of covariates. Calibrate the model without them, and then add them with "
                    + "WithCovariates and FitToLabels."
            );
        }

        if (options.Logits && Emission is not ClassifierScores)
        {
            throw new ArgumentException(
                "Logits describes a classifier's output, and this model has an emission of its own.",
                nameof(options)
            );
        }

        observations = Checked(observations, labels);
        DeclaredLoss judge = loss ?? DeclaredLoss.Unit(Chain.Space);
        var data = new LabelledScores(Chain, Emission, observations, labels, options.Subjects);
        var (model, verdict) = new Calibrator<TSpace, TState>(data, judge, options.Lag is null ? options : Half(options, 0)).Run();
        var (live, paidLive) = options.Lag is null ? default : CalibrateLive(data, observations, judge, options, verdict);
        options.Progress?.Report(1);
        var emission = new CalibratedEmission(Emission, data.Floor, model.Weights, ShareShift.Of(data.Counts))
        {
            Lag = options.Lag,
            Live = live,
        };
        return new(
            new(Chain.With(model.Initial, model.Transitions), emission),
            CalibrationMessage.Of(data, verdict, loss, options.Lag, paidLive),
            [.. TSpace.Compiled.States.Where((_, state) => data.Counts.Segments[state] < CalibrationMessage.FewestSegments)],
            verdict is null ? null : new(verdict.Argmax.Total, verdict.Viterbi.Total, verdict.Model.Total)
        );
    }

    private static RunOptions Half(RunOptions options, double from) =>
        options with
        {
            Progress = options.Progress is { } whole ? new PartOfProgress(whole, from, share: 0.5) : null,
        };

    /// <summary>
    /// A model of its own for streams, unless the batch model pays less in a stream's window, as it tends to at long lags. A stream does
    /// not know where its sequence will end, so neither does this.
    /// </summary>
    private (LiveModel? Model, double? Paid) CalibrateLive(
        LabelledScores data,
        Observations observations,
        DeclaredLoss loss,
        CalibrationOptions options,
        Verdict? batch
    )
    {
        int lag = options.Lag!.Value;
        data = Chain.Unfinished == Chain ? data : new(Chain.Unfinished, Emission, observations, data.Labels, options.Subjects);
        var (model, readiness, paid) = new Calibrator<TSpace, TState>(data, loss, Half(options, 0.5), lag).RunLive();
        double? windowed = batch is null
            ? null
            : new LiveJudge(data, loss, lag, options.CancellationToken).Windowed(batch.ByFold, observations);
        return windowed < paid
            ? (null, windowed)
            : (new(lag, model.Initial, model.Transitions, new(Emission, data.Floor, model.Weights), readiness), paid);
    }

    private FitResult<TSpace, TState> FitToLabels(Observations observations, short[] labels, FitOptions? options) =>
        Fitted(Checked(observations, labels) with { Labels = labels }, options ?? new());

    private Observations Checked(Observations observations, short[] labels)
    {
        observations = observations.WithoutUnweighted(Emission.Dimension);
        Labels.CheckCover(labels, Validate(observations));
        return observations;
    }
}
