using LossDsl.Kernels;

namespace LossDsl;

/// <summary>Steps that are given as costs, whose rows need not stand for probabilities.</summary>
/// <param name="space">The states.</param>
/// <param name="costs">S x S for every site, or once for all. None is negative.</param>
internal sealed class BoundaryPotentials(CompiledSpace space, double[] costs) : TransitionOperator(space, MarkovChain.Even(space))
{
    public override bool IsUniform => false;

    public override ReadOnlySpan<double> Costs(ReadOnlySpan<double> inputs, int site, int from, Span<double> room) =>
        costs.AsSpan((costs.Length == Matrix.Length ? 0 : site * Matrix.Length) + from * States, room.Length);
}
