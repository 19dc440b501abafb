using System.ComponentModel;

namespace LossDsl.Kernels;

/// <summary>For generated code: a few consecutive sites of a least-cost-path recursion.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed unsafe class DecisionBlock
{
    /// <summary>A call in a kernel, even before its loop, makes the JIT keep vectors on the stack.</summary>
    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    /// <summary>A link is a byte, so a 64-bit lane holds those of eight states.</summary>
    internal const int LinksPerWord = 8;

    internal int States;
    internal Vec* ValuesAt,
        HoldAt,
        ChangeAt,
        PairsAt,
        ToGoAt,
        OnwardAt,
        ScratchAt;
    internal Vector<long>* LinksAt;

    /// <summary>By site, the probabilities of holding through the tolerance window and of holding here only. Null without a tolerance.</summary>
    internal Vec* SteadyAt;

    internal double NearMissCost;

    /// <summary>A further restriction on the report's transitions, which only the looped kernel reads.</summary>
    internal bool[]? Allowed;

    internal DecisionBlock() { }

    /// <summary>The number of sites.</summary>
    public int Sites { get; internal set; }

    /// <summary>By site and state: the posterior probability for a loss, the negative log-likelihood for Viterbi.</summary>
    public ReadOnlySpan<Vec> Values
    {
        [MethodImpl(Inline)]
        get => new(ValuesAt, Sites * States);
    }

    /// <summary>By site, the probability that the next site has the same state.</summary>
    public ReadOnlySpan<Vec> Hold
    {
        [MethodImpl(Inline)]
        get => new(HoldAt, Sites);
    }

    /// <summary>By site, the probability that the next site has another state.</summary>
    public ReadOnlySpan<Vec> Change
    {
        [MethodImpl(Inline)]
        get => new(ChangeAt, Sites);
    }

    /// <summary>By site, S x S pair probabilities, if the loss's plan reads them.</summary>
    public ReadOnlySpan<Vec> Pairs
    {
        [MethodImpl(Inline)]
        get => new(PairsAt, PairsAt == null ? 0 : Sites * States * States);
    }

    /// <summary>For Viterbi, the negative logarithms of the transition matrix, by rows.</summary>
    public ReadOnlySpan<Vec> TransitionCosts
    {
        [MethodImpl(Inline)]
        get => new(TransitionCostsAt, TransitionCostsAt == null ? 0 : States * States);
    }

    /// <summary>By state, the least cost from the site that follows the block on; afterwards, from its first site on.</summary>
    public Span<Vec> ToGo
    {
        [MethodImpl(Inline)]
        get => new(ToGoAt, States);
    }

    /// <summary>By site, the best next state of each state: a byte each, eight to a word.</summary>
    public Span<Vector<long>> Links
    {
        [MethodImpl(Inline)]
        get => new(LinksAt, Sites * Words);
    }

    /// <summary>
    /// By site and state, the cost of going on through that state at the next site, less any <see cref="TransitionCosts"/>. A kernel
    /// that writes it may leave a link open, as its own state with every bit flipped, which stands for the cheapest other state.
    /// </summary>
    public Span<Vec> Onward
    {
        [MethodImpl(Inline)]
        get => new(OnwardAt, Sites * States);
    }

    /// <summary>The factor on call costs.</summary>
    public Vec CallWeight { get; internal set; }

    /// <summary>The factor on the costs of reported changes.</summary>
    public Vec TransitionWeight { get; internal set; }

    /// <summary>The factor on the costs of reported holds.</summary>
    public Vec HoldWeight { get; internal set; }

    internal Vec* TransitionCostsAt { get; set; }

    internal int Words
    {
        [MethodImpl(Inline)]
        get => (States + LinksPerWord - 1) / LinksPerWord;
    }
}
