using System.ComponentModel;
using LossDsl.Costs;

namespace LossDsl.Kernels;

/// <summary>For generated code: a loss's resolved tables and its recursion.</summary>
/// <param name="call">By truth, then called state. A matrix of one number has that cost everywhere off its diagonal.</param>
/// <param name="falseTransition">By reported from, then to.</param>
/// <param name="falseHold">By true from, then to.</param>
/// <param name="wrongTransition">The cost when both change, differently.</param>
/// <param name="pairs">For each cell that a pair cost sets: true from, true to, called from, called to, and the cost.</param>
/// <param name="kernel">The unrolled recursion, or null for the looped one.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class CompiledLoss(
    double[] call,
    double[] falseTransition,
    double[] falseHold,
    double wrongTransition,
    double[] pairs,
    LossKernel? kernel
)
{
    private BoundLoss? _bound;

    /// <summary>Joins the loss to its space, which is the same on every call.</summary>
    internal BoundLoss Bind(CompiledSpace space) => _bound ??= new(TablesOver(space), kernel);

    private CostTables TablesOver(CompiledSpace space)
    {
        int states = space.Count;
        var overrides = new SortedDictionary<int, SortedDictionary<int, double>>();
        for (int i = 0; i < pairs.Length; i += 5)
        {
            int called = (int)pairs[i + 2] * states + (int)pairs[i + 3];
            overrides.TryAdd(called, []);
            overrides[called][(int)pairs[i] * states + (int)pairs[i + 1]] = pairs[i + 4];
        }

        return new(
            states,
            space.Allowed,
            Expand(call, states),
            Expand(falseTransition, states),
            Expand(falseHold, states),
            wrongTransition,
            overrides
        );
    }

    private static double[] Expand(double[] matrix, int states) =>
        matrix.Length > 1 ? matrix : [.. Enumerable.Range(0, states * states).Select(cell => cell % (states + 1) == 0 ? 0 : matrix[0])];
}

/// <summary>A loss with its plan worked out.</summary>
internal sealed class BoundLoss(CostTables tables, LossKernel? unrolled)
{
    public CostTables Tables => tables;

    public LoopedLoss Looped { get; } = new(new DecisionPlan(tables));

    public DecisionPlan Plan => Looped.Plan;

    public LossKernel Kernel => unrolled ?? Looped;
}
