using LossDsl.Costs;

namespace LossDsl.Kernels;

/// <summary>Turns one site of a posterior into the weighted expected cost of every call and of every formula of a plan.</summary>
internal sealed unsafe class ExpectedCosts(DecisionPlan plan)
{
    private readonly bool _hasExceptions = plan.Formulas.Any(formula => formula.Except != PairFormula.NoException);

    /// <summary>The vectors that <see cref="Pairs"/> needs at its destination.</summary>
    public int PairsLength => plan.Formulas.Length + (_hasExceptions ? plan.Count * plan.Count : 0);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Calls(DecisionBlock block, int site, Vec* calls)
    {
        double[] missCost = plan.MissCost;
        Term[][] corrections = plan.CallCorrections;
        Vec* probability = block.ValuesAt + site * missCost.Length;
        Vec before = Vec.Zero,
            after = Vec.Zero,
            weight = block.CallWeight;
        for (int k = 0; k < missCost.Length; k++)
        {
            calls[k] = before;
            before += probability[k] * missCost[k];
        }

        for (int k = missCost.Length - 1; k >= 0; k--)
        {
            calls[k] = Correct(calls[k] + after, corrections[k], probability) * weight;
            after += probability[k] * missCost[k];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Pairs(DecisionBlock block, int site, Vec* costs)
    {
        PairFormula[] formulas = plan.Formulas;
        Vec* pairs = block.PairsAt + site * plan.Count * plan.Count,
            otherChanges = costs + formulas.Length;
        if (_hasExceptions)
            SumOtherChanges(pairs, otherChanges);

        Vec hold = block.HoldAt[site],
            steady = hold,
            nearMiss = Vec.Zero;
        if (block.SteadyAt != null)
        {
            steady = block.SteadyAt[2 * site];
            nearMiss = block.SteadyAt[2 * site + 1] * block.NearMissCost;
        }

        for (int i = 0; i < formulas.Length; i++)
        {
            PairFormula formula = formulas[i];
            Vec change = formula.Except == PairFormula.NoException ? block.ChangeAt[site] : otherChanges[formula.Except];
            Vec cost = Correct(change * formula.OnChange, formula.Corrections, pairs);
            costs[i] = formula.ReportsChange
                ? (cost + steady * formula.OnHold) * block.TransitionWeight + nearMiss
                : (cost + hold * formula.OnHold) * block.HoldWeight;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vec Correct(Vec cost, Term[] corrections, Vec* probabilities)
    {
        foreach (Term term in corrections)
            cost += probabilities[term.Index] * term.Cost;

        return cost;
    }

    /// <summary>For each pair, the probability of every change but that one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SumOtherChanges(Vec* pairs, Vec* others)
    {
        int states = plan.Count;
        Vec before = Vec.Zero,
            after = Vec.Zero;

        // By rows, S changes lie between one diagonal cell and the next.
        for (int diagonal = 0; diagonal < states * states - 1; diagonal += states + 1)
        {
            for (int cell = diagonal + 1; cell <= diagonal + states; cell++)
            {
                others[cell] = before;
                before += pairs[cell];
            }
        }

        for (int diagonal = states * states - 1; diagonal > 0; diagonal -= states + 1)
        {
            for (int cell = diagonal - 1; cell >= diagonal - states; cell--)
            {
                others[cell] += after;
                after += pairs[cell];
            }
        }
    }
}
