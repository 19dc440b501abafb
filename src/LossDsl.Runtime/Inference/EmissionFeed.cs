using LossDsl.Chunking;
using LossDsl.Kernels;

namespace LossDsl.Inference;

/// <summary>Fills blocks with what the kernels need to know of the observations.</summary>
internal sealed unsafe class EmissionFeed
{
    private readonly EmissionBlock _block = new();
    private readonly VectorBuffer _spread = new(),
        _weights = new();
    private int _states;

    /// <summary>By state, what ending a sequence there costs. Null for nothing.</summary>
    private double[]? _endCosts;

    /// <summary>Writes S vectors a site, and returns the logarithm of the factor taken out of each lane's likelihoods.</summary>
    public Vec Fill(in ObservedChain model, Batch batch, int first, int sites, Form form, Vec* values, Vec* exponents = null)
    {
        // Viterbi, which takes costs, goes from the last site to the first.
        (_block.Ahead, _block.Data, _states) = (form == Form.Costs ? -sites : sites, model.Data, model.Emission.StateCount);
        _endCosts = model.Chain.EndCosts;
        if (batch.Count > 1)
        {
            for (int lane = 0; lane < Vec.Count; lane++)
                _block.Lanes[lane] = batch.Lanes[lane].Slice(first, sites);

            return Fill(model.Emission, sites, form, values, exponents);
        }

        // A recursion over one stretch can use one lane only, but its emissions can use them all. Every lane then gets a copy.
        int share = (sites + Vec.Count - 1) / Vec.Count,
            length = share * _states;
        Stretch whole = batch.Lanes[0].Slice(first, sites);
        for (int lane = 0; lane < Vec.Count; lane++)
            _block.Lanes[lane] = whole.Slice(lane * share, share);

        Vec* spread = _spread.Reserve(2 * length + EmissionBlock.Slack * _states),
            spreadExponents = spread + length + EmissionBlock.Slack * _states;
        Vec removed = Fill(model.Emission, share, form, spread, spreadExponents);
        Unspread(spread, values);
        if (form == Form.Wide)
            Unspread(spreadExponents, exponents);

        return new Vec(Vector.Sum(removed));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Vec Fill(Emission emission, int sites, Form form, Vec* values, Vec* exponents)
    {
        int states = _states;
        _block.Begin(sites);
        bool meetsEnd = false;
        for (int lane = 0; lane < Vec.Count && _endCosts is not null; lane++)
            meetsEnd |= _block.Lanes[lane] is { IsLast: true, Length: > 0 };

        if (
            form == Form.Scaled
            && !meetsEnd
            && _block.Data.Weights == null
            && _block.Data.Labels == null
            && emission.TryLikelihoods(_block, values, out Vec factor)
        )
        {
            return factor;
        }

        emission.LogLikelihoods(_block, values);
        Vec removed = _block.Data.Weights == null ? Vec.Zero : Temper(values, sites);
        if (_block.Data.Labels != null)
            RuleOutOthers(values);

        // The tops go first, as a huge one would round a finite cost away.
        if (meetsEnd)
        {
            removed += SubtractTops(values, sites, factor: 1);
            RuleOutEnds(values);
        }

        removed += SubtractTops(values, sites, form == Form.Costs ? -1 : Exponential.Log2E);
        if (form == Form.Scaled)
            Exponential.InPlace(values, sites * states);
        else if (form == Form.Wide)
            Exponential.InPlace(values, exponents, sites * states);

        return removed;
    }

    /// <summary>Makes each site's greatest log-likelihood 0, multiplies by a factor, and returns the sum of what was subtracted.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Vec SubtractTops(Vec* values, int sites, double factor)
    {
        Vec removed = Vec.Zero,
            scale = new(factor);
        nint states = _states;
        for (Vec* row = values, end = values + sites * states; row < end; row += states)
        {
            // There are at least two states, and taking them in twos halves the loops' overhead. An odd last one is taken twice.
            Vec* last = row + states - 1;
            Vec lastValue = *last,
                top = Lanes.Max(lastValue, new Vec(double.MinValue));
            for (Vec* at = row; at < last; at += 2)
                top = Lanes.Max(top, Lanes.Max(at[0], at[1]));

            removed += top;
            for (Vec* at = row; at < last; at += 2)
                (at[0], at[1]) = ((at[0] - top) * scale, (at[1] - top) * scale);

            *last = (lastValue - top) * scale;
        }

        return removed;
    }

    private void RuleOutOthers(Vec* values)
    {
        for (int lane = 0; lane < Vec.Count; lane++)
        {
            for (int site = 0; site < _block.Lanes[lane].Length; site++)
            {
                int label = _block.Data.Labels[_block.Lanes[lane].Start + site];
                for (int k = 0; k < _states && label != Labels.None; k++)
                    Lanes.At(values + site * _states + k, lane) += k == label ? 0 : double.NegativeInfinity;
            }
        }
    }

    /// <summary>A forbidden end is evidence like any other, so every recursion is conditioned on it. A label outranks it.</summary>
    private void RuleOutEnds(Vec* values)
    {
        for (int lane = 0; lane < Vec.Count; lane++)
        {
            if (_block.Lanes[lane] is not { IsLast: true, Length: > 0 } stretch)
                continue;

            for (int k = 0; k < _states && (_block.Data.Labels == null || _block.Data.Labels[stretch.End - 1] == Labels.None); k++)
                Lanes.At(values + (stretch.Length - 1) * _states + k, lane) -= _endCosts![k];
        }
    }

    /// <summary>Weights what is left of each site once its top is subtracted, and returns the weighted sum of the tops.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Vec Temper(Vec* values, int sites)
    {
        Vec* weights = _block.Gather(_block.Data.Weights, 0, _weights);
        Vec removed = Vec.Zero;
        for (int site = 0; site < sites; site++)
        {
            removed += SubtractTops(values, sites: 1, factor: 1) * weights[site];

            // A weight of zero drops even an impossible observation.
            Vector<long> counts = Vector.GreaterThan(weights[site], Vec.Zero);
            for (int k = 0; k < _states; k++, values++)
                *values = Vector.ConditionalSelect(counts, *values * weights[site], Vec.Zero);
        }

        return removed;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Unspread(Vec* spread, Vec* target)
    {
        for (int lane = 0; lane < Vec.Count; lane++)
        {
            double* source = (double*)spread + lane;
            Vec* end = target + _block.Lanes[lane].Length * _states;
            for (; target + 4 <= end; target += 4, source += 4 * Vec.Count)
            {
                target[0] = new Vec(source[0]);
                target[1] = new Vec(source[Vec.Count]);
                target[2] = new Vec(source[2 * Vec.Count]);
                target[3] = new Vec(source[3 * Vec.Count]);
            }

            for (; target < end; source += Vec.Count)
                *target++ = new Vec(*source);
        }
    }
}
