using LossDsl.Costs;

namespace LossDsl.Kernels;

/// <summary>The least-expected-loss recursion as loops over a plan: for large spaces, a tolerance, or a run-time restriction.</summary>
internal sealed unsafe class LoopedLoss(DecisionPlan plan) : LossKernel
{
    public DecisionPlan Plan => plan;

    public ExpectedCosts Costs { get; } = new(plan);

    public int ScratchLength => 4 * plan.Count + 1 + Costs.PairsLength;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Decide(DecisionBlock block)
    {
        Vec* calls = block.ScratchAt + 3 * plan.Count,
            costs = calls + plan.Count + 1;
        costs[DecisionPlan.Forbidden] = new Vec(double.PositiveInfinity);
        for (int site = block.Sites - 1; site >= 0; site--)
        {
            Costs.Calls(block, site, calls);
            Costs.Pairs(block, site, costs);
            Step(block, site, calls, costs);
        }
    }

    /// <summary>A method of its own, without calls, so that the JIT keeps its vectors in registers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void Step(DecisionBlock block, int site, Vec* calls, Vec* costs)
    {
        int[] formulaOf = plan.FormulaOf,
            usual = plan.UsualFormulaInto;
        bool[] sharesBest = plan.SharesBest;
        bool[]? allowed = block.Allowed;
        int states = usual.Length;
        Vec* toGo = block.ToGoAt;
        var choices = (Successor*)block.ScratchAt;
        Vec never = new(double.PositiveInfinity),
            best = never;
        Vector<long> state = new(states),
            bestState = default;
        for (int k = states - 1; k >= 0; k--)
        {
            (choices[k].ToGo, choices[k].After, choices[k].AfterState) = (toGo[k], best, bestState);
            Vec into = toGo[k] + costs[usual[k]];
            Vector<long> intoState = state -= Vector<long>.One;
            Lanes.KeepCheaper(ref into, ref intoState, best, bestState);
            (best, bestState) = (into, intoState);
        }

        var links = new LinkWriter(block, site);
        best = never;
        for (int j = 0, row = 0; j < states; j++, row += states, state += Vector<long>.One)
        {
            Vec change = best,
                hold = choices[j].ToGo + costs[formulaOf[row + j]];
            Vector<long> target = bestState;
            Lanes.KeepCheaper(ref change, ref target, choices[j].After, choices[j].AfterState);
            Lanes.KeepCheaper(ref best, ref bestState, choices[j].ToGo + costs[usual[j]], state);
            if (!sharesBest[j] || allowed is not null)
            {
                change = never;
                for (int k = 0; k < states; k++)
                {
                    if (k != j && (allowed is null || allowed[row + k]))
                        Lanes.KeepCheaper(ref change, ref target, choices[k].ToGo + costs[formulaOf[row + k]], new Vector<long>(k));
                }

                if (allowed is not null && !allowed[row + j])
                    hold = never;
            }

            links.Write(j, Lanes.HoldOrChange(hold, change, state, target));
            toGo[j] = Lanes.Min(hold, change) + calls[j];
        }
    }

    /// <summary>A state's cost to go from the next site, and the cheapest change into any later state.</summary>
    private struct Successor
    {
        public Vec ToGo,
            After;
        public Vector<long> AfterState;
    }
}
