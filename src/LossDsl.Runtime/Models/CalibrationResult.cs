namespace LossDsl;

/// <summary>A calibrated model, what it gains, and what the labels were too few to teach it.</summary>
/// <typeparam name="TSpace">The declared state space.</typeparam>
/// <typeparam name="TState">The enum of its states.</typeparam>
public sealed class CalibrationResult<TSpace, TState>
    where TSpace : IStateSpace<TState>
    where TState : struct, Enum
{
    internal CalibrationResult(Hmm<TSpace, TState> model, string message, ImmutableArray<TState> scarceStates, HeldOutLoss? heldOutLoss) =>
        (Model, Message, ScarceStates, HeldOutLoss) = (model, message, scarceStates, heldOutLoss);

    /// <summary>The model, which takes observations of the kind that it was calibrated on.</summary>
    public Hmm<TSpace, TState> Model { get; }

    /// <summary>What it was learnt from, what it gains and what could not be learnt, in a few sentences.</summary>
    public string Message { get; }

    /// <summary>The states of which the labels show fewer than five segments. Their probabilities should not be trusted.</summary>
    public ImmutableArray<TState> ScarceStates { get; }

    /// <summary>What the model and two rivals paid in cross-validation. Null if there were too few labels to hold any out.</summary>
    public HeldOutLoss? HeldOutLoss { get; }

    /// <summary>The <see cref="Message"/>.</summary>
    public override string ToString() => Message;
}

/// <summary>
/// The loss that three decoders paid on all labelled sites, each while its subject was held out. The last two are slightly optimistic,
/// since the same sites chose among their settings.
/// </summary>
/// <param name="Argmax">For calling each site by its highest score.</param>
/// <param name="Viterbi">For the best of several Viterbi decoders with counted transitions.</param>
/// <param name="Calibrated">For the report of least expected loss under the calibrated model.</param>
public readonly record struct HeldOutLoss(double Argmax, double Viterbi, double Calibrated);
