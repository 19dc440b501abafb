using LossDsl.Costs;

namespace LossDsl.Kernels;

/// <summary>A loss with a value for each named cost, and its plan worked out.</summary>
internal sealed class BoundLoss(LossFamily family, double[] values, CostTables tables, LossKernel? unrolled)
{
    public LossFamily Family => family;

    /// <summary>In the order of the family's names.</summary>
    public ReadOnlySpan<double> Values => values;

    public CostTables Tables => tables;

    public LoopedLoss Looped { get; } = new(new DecisionPlan(tables));

    public DecisionPlan Plan => Looped.Plan;

    public LossKernel Kernel => unrolled ?? Looped;

    /// <summary>The true pairs whose probabilities the plan reads, or null if that is more than half of them.</summary>
    public (int From, int To)[]? FewPairs =>
        (field ??= [.. PairsRead().Select(cell => Math.DivRem(cell, Plan.Count))]) is var cells && 2 * cells.Length <= Plan.FormulaOf.Length
            ? cells
            : null;

    /// <summary>If P(hold) is read only to price changes, and at one literal cost for all, that cost; otherwise 0.</summary>
    public double EvenFalseTransition =>
        family.Names is []
        && Plan.Formulas.Max(any => any.OnHold) is var cost
        && Plan.Formulas.All(formula => formula.OnHold == (formula.ReportsChange ? cost : 0))
            ? cost
            : 0;

    /// <summary>Null if a reported segment may have any length.</summary>
    public SegmentBounds? Bounds => family.Bounds;

    /// <summary>The same loss with one named cost changed.</summary>
    public BoundLoss With(string name, double value)
    {
        double[] changed = [.. values];
        changed[family.IndexOf(name)] = value;
        return family.Bind(changed);
    }

    /// <summary>The derivative by a named cost: that cost is 1, and every other is 0. It keeps the lengths, and has no names.</summary>
    public BoundLoss Only(string name) => family.Only(name);

    private int[] PairsRead() =>
        Plan.Formulas.Any(formula => formula.Except != PairFormula.NoException)
            ? [.. Enumerable.Range(0, Plan.FormulaOf.Length)]
            : [.. Plan.Formulas.SelectMany(formula => formula.Corrections).Select(term => term.Index).Distinct()];
}
