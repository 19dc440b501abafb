using System.ComponentModel;

namespace LossDsl.Kernels;

/// <summary>For generated code: the recursions that depend on a state space.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public abstract class ChainKernel
{
    /// <summary>Runs the forward recursion over a block.</summary>
    public abstract void Forward(ChainBlock block);

    /// <summary>Runs the backward recursion over a block, and leaves its posterior there.</summary>
    public abstract void Backward(ChainBlock block);

    /// <summary>Runs the forward recursion with the block's distances. False leaves that to the runtime's loops.</summary>
    public virtual bool TrySpacedForward(ChainBlock block) => false;

    /// <summary>The same for the backward recursion.</summary>
    public virtual bool TrySpacedBackward(ChainBlock block) => false;

    /// <summary>Runs the Viterbi recursion over a block, from its last site to its first.</summary>
    public abstract void Viterbi(DecisionBlock block);
}

/// <summary>For generated code: the recursion that depends on a loss.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public abstract class LossKernel
{
    /// <summary>Whether it writes <see cref="DecisionBlock.Onward"/>, and leaves links open.</summary>
    public virtual bool LeavesTargets => false;

    /// <summary>Runs the least-expected-loss recursion over a block, from its last site to its first.</summary>
    public abstract void Decide(DecisionBlock block);
}
