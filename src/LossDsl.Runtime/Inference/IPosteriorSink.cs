using LossDsl.Chunking;
using LossDsl.Kernels;

namespace LossDsl.Inference;

/// <summary>
/// Consumes a posterior, block by block from the last site to the first. A sweep copies its sink for each batch, so the original is
/// only a request, and never changes.
/// </summary>
internal unsafe interface IPosteriorSink
{
    bool NeedsPairs { get; }

    /// <summary>Whether it reads a chain's backward messages.</summary>
    bool NeedsMessages { get; }

    /// <summary>The pairs that it needs, if they are few; otherwise null. A sweep may leave the others at zero.</summary>
    (int From, int To)[]? FewPairs { get; }

    /// <summary>Null unless the sink runs a least-cost recursion, whose joins need verifying too.</summary>
    PathJoins? Path { get; }

    /// <param name="batch">The stretches that follow.</param>
    /// <param name="buffers">The thread's.</param>
    /// <param name="spare">Null, or S vectors for each step, which are the sink's to use once it has been given that step.</param>
    void Begin(Batch batch, Buffers buffers, Vec* spare);

    /// <summary>The next block holds this lane's last site. What the lane has gathered so far is void.</summary>
    void Enter(int lane);

    void Consume(in PosteriorBlock block);

    /// <param name="marginals">The probabilities of all the batch's steps.</param>
    void Finish(Vec* marginals);
}

/// <summary>Some steps of a batch's posterior. Pairs belong to a site and the next, and are zero at a sequence's last site.</summary>
internal unsafe struct PosteriorBlock(ChainBlock chain, PinnedObservations data)
{
    public int First = chain.First,
        Sites = chain.Sites;
    public Vec* Marginals = chain.AlphaRows[chain.First],
        Hold = chain.HoldRows[0],
        Change = chain.ChangeRows[0],
        Pairs = chain.PairRows[0];

    /// <summary>From a chain only: the block with its backward messages and its steps, and what was observed.</summary>
    public ChainBlock Chain = chain;
    public PinnedObservations Data = data;

    public readonly void ClearLastBoundary(int lane, int states)
    {
        Lanes.At(Hold + Sites - 1, lane) = Lanes.At(Change + Sites - 1, lane) = 0;
        if (Pairs != null)
            Lanes.Fill(Pairs + (Sites - 1) * states * states, states * states, lane, 0);
    }
}
