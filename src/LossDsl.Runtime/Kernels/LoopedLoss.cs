using LossDsl.Costs;

namespace LossDsl.Kernels;

/// <summary>The least-expected-loss recursion as loops over a plan: for large spaces, a tolerance, or a run-time restriction.</summary>
internal sealed unsafe class LoopedLoss(DecisionPlan plan) : LossKernel
{
    private readonly bool _anyRowShares = plan.SharesBest.Contains(true);

    public DecisionPlan Plan => plan;

    public ExpectedCosts Costs { get; } = new(plan);

    public int ScratchLength => 2 * plan.Count + 1 + Costs.PairsLength;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Decide(DecisionBlock block)
    {
        int states = plan.Count;
        int[] formulaOf = plan.FormulaOf, usual = plan.UsualFormulaInto;
        bool[] sharesBest = plan.SharesBest;
        bool[]? allowed = block.Allowed;
        Vec* toGo = block.ToGoAt, next = block.ScratchAt, calls = next + states, costs = calls + states + 1;
        costs[DecisionPlan.Forbidden] = new Vec(double.PositiveInfinity);
        for (int site = block.Sites - 1; site >= 0; site--)
        {
            Costs.Calls(block, site, calls);
            Costs.Pairs(block, site, costs);

            Vec best = new(double.PositiveInfinity), second = best;
            Vector<long> bestState = default, secondState = default;
            for (int k = 0; k < usual.Length; k++)
            {
                next[k] = toGo[k];
                if (_anyRowShares)
                    Lanes.KeepTwoCheapest(ref best, ref bestState, ref second, ref secondState, toGo[k] + costs[usual[k]], k);
            }

            var links = new LinkWriter(block, site);
            for (int j = 0; j < sharesBest.Length; j++)
            {
                int row = j * states;
                Vec change, hold = next[j] + costs[formulaOf[row + j]];
                Vector<long> target;
                if (sharesBest[j] && allowed is null)
                {
                    Vector<long> isBest = Vector.Equals(bestState, new Vector<long>(j));
                    change = Vector.ConditionalSelect(isBest, second, best);
                    target = Vector.ConditionalSelect(isBest, secondState, bestState);
                }
                else
                {
                    change = new Vec(double.PositiveInfinity);
                    target = new Vector<long>(j);
                    for (int k = 0; k < states; k++)
                    {
                        if (k != j && (allowed is null || allowed[row + k]))
                            Lanes.KeepCheaper(ref change, ref target, next[k] + costs[formulaOf[row + k]], k);
                    }

                    if (allowed is not null && !allowed[row + j])
                        hold = new Vec(double.PositiveInfinity);
                }

                links.Write(j, Lanes.HoldOrChange(hold, change, j, target));
                toGo[j] = Lanes.Min(hold, change) + calls[j];
            }
        }
    }
}
