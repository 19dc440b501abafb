using System.ComponentModel;

namespace LossDsl.Kernels;

/// <summary>For generated code: a few consecutive sites of forward-backward, with one vector for each state at each site.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed unsafe class ChainBlock
{
    /// <summary>A call in a kernel, even before its loop, makes the JIT keep vectors on the stack.</summary>
    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    internal readonly StepBlock Steps = new();

    /// <summary>The batch's step at which the kernel starts, and that of the first row of the tables that hold one block only.</summary>
    internal int States,
        First,
        Origin;

    /// <summary>By step of the batch. Only the wide-range path has exponents.</summary>
    internal VectorRows LikelihoodRows,
        AlphaRows,
        LikelihoodExponents,
        AlphaExponents;

    /// <summary>
    /// By step of the block. There are no S x S pair probabilities, nor a copy of alpha for them, unless someone reads them.
    /// </summary>
    internal VectorRows HoldRows,
        ChangeRows,
        NormRows,
        PairRows,
        AlphaCopies;

    /// <summary>The only pairs that are read, if they are few.</summary>
    internal (int From, int To)[]? FewPairs;

    internal Vec* PredictedAt,
        PredictedExponentsAt,
        ScratchAt;
    internal Vec WideExponent;

    internal ChainBlock() { }

    /// <summary>The number of sites.</summary>
    public int Sites { get; internal set; }

    /// <summary>Whether Backward must leave every site's message and norm, and not only those of the first.</summary>
    public bool KeepsMessages { get; internal set; }

    /// <summary>The transition matrix, by rows. If there are several sites, no row adds up to more than 1.</summary>
    public ReadOnlySpan<Vec> Transitions
    {
        [MethodImpl(Inline)]
        get => new(Steps.Matrix, States * States);
    }

    /// <summary>
    /// The likelihoods, at most 1. Backward replaces each site's with the evidence from that site on, starting from the
    /// extra row that follows the block.
    /// </summary>
    public Span<Vec> Likelihoods
    {
        [MethodImpl(Inline)]
        get => new(LikelihoodRows[First], (Sites + 1) * States);
    }

    /// <summary>The forward messages. Backward replaces them with the posterior probabilities.</summary>
    public Span<Vec> Alpha
    {
        [MethodImpl(Inline)]
        get => new(AlphaRows[First], Sites * States);
    }

    /// <summary>The prediction for the block's first site; afterwards, for the site that follows it.</summary>
    public Span<Vec> Predicted
    {
        [MethodImpl(Inline)]
        get => new(PredictedAt, States);
    }

    /// <summary>By site, the probability that the next site has the same state.</summary>
    public Span<Vec> Hold
    {
        [MethodImpl(Inline)]
        get => new(HoldRows[First - Origin], Sites);
    }

    /// <summary>By site, the probability that the next site has another state.</summary>
    public Span<Vec> Change
    {
        [MethodImpl(Inline)]
        get => new(ChangeRows[First - Origin], Sites);
    }

    /// <summary>By site, the factor that turns a product of messages into a probability.</summary>
    public Span<Vec> Norm
    {
        [MethodImpl(Inline)]
        get => new(NormRows[First - Origin], Sites);
    }

    /// <summary>The sum of the binary exponents by which Forward has rescaled.</summary>
    public Vector<long> Rescaled { get; set; }

    /// <summary>The least prediction or total that Forward has seen on rescaling, which tells whether doubles had range enough.</summary>
    public Vec Least { get; set; }

    internal MessageRow Prediction => new(PredictedAt, PredictedExponentsAt, States);

    /// <summary>With distances, the share of the transition matrix that applies after a site.</summary>
    [MethodImpl(Inline)]
    public Vec Jump(int site) => Spacing.At(Steps, First + site)->Jump;

    /// <summary>With distances, the remaining share, with which the state holds.</summary>
    [MethodImpl(Inline)]
    public Vec Rest(int site) => Spacing.At(Steps, First + site)->Rest;

    internal MessageRow Forward(int step) => new(AlphaRows[step], AlphaExponents[step], States);

    internal MessageRow Message(int step) => new(LikelihoodRows[step], LikelihoodExponents[step], States);
}
