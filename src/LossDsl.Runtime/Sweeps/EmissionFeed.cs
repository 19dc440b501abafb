using LossDsl.Kernels;

namespace LossDsl.Sweeps;

internal enum EmissionForm
{
    /// <summary>Likelihoods of at most 1.</summary>
    Scaled,

    /// <summary>The same, with an exponent each.</summary>
    Wide,

    /// <summary>Negative log-likelihoods of at least 0.</summary>
    Costs,
}

/// <summary>Fills blocks with what the kernels need to know of the observations.</summary>
internal sealed unsafe class EmissionFeed(Job job)
{
    private readonly EmissionBlock _block = new(job);
    private readonly VectorBuffer _spread = new(), _weights = new();

    /// <summary>Writes S vectors a site, and returns the logarithm of the factor taken out of each lane's likelihoods.</summary>
    public Vec Fill(Batch batch, int first, int sites, EmissionForm form, Vec* values, Vec* exponents = null)
    {
        // Viterbi, which takes costs, goes from the last site to the first.
        _block.Ahead = form == EmissionForm.Costs ? -sites : sites;
        if (batch.Count > 1 || sites < Vec.Count)
        {
            for (int lane = 0; lane < Vec.Count; lane++)
                _block.Lanes[lane] = batch.Lanes[lane].Slice(first, sites);

            return Fill(sites, form, values, exponents);
        }

        // A recursion over one stretch can use one lane only, but its emissions can use them all.
        int share = (sites + Vec.Count - 1) / Vec.Count, length = share * job.States;
        Stretch whole = batch.Lanes[0].Slice(first, sites);
        for (int lane = 0; lane < Vec.Count; lane++)
            _block.Lanes[lane] = whole.Slice(lane * share, share);

        Vec* spread = _spread.Reserve(2 * length);
        Vec removed = Fill(share, form, spread, spread + length);
        Unspread(spread, values);
        if (form == EmissionForm.Wide)
            Unspread(spread + length, exponents);

        return new Vec(Vector.Sum(removed));
    }

    /// <summary>Writes the share of the transition matrix that applies after each site, or returns null if all of it does.</summary>
    public Vec* FillJumps(Batch batch, int first, int sites, Vec* jumps)
    {
        if (job.Chain!.DistanceScale is null)
            return null;

        new Span<Vec>(jumps, sites).Fill(Vec.One);
        for (int lane = 0; lane < batch.Count; lane++)
        {
            Stretch stretch = batch.Lanes[lane].Slice(first, sites);
            for (int site = stretch.Start; site < Math.Min(stretch.End, stretch.SequenceEnd - 1); site++)
                Lanes.At(jumps + site - stretch.Start, lane) = job.Chain.Jump(job.Positions[site + 1] - job.Positions[site]);
        }

        return jumps;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Vec Fill(int sites, EmissionForm form, Vec* values, Vec* exponents)
    {
        int states = job.States;
        _block.Sites = sites;
        if (form == EmissionForm.Scaled && job.Weights == null && job.Emission!.TryLikelihoods(_block, values, out Vec factor))
            return factor;

        job.Emission!.LogLikelihoods(_block, values);
        if (job.Weights != null)
            Temper(values, sites);

        Vec removed = Vec.Zero;
        Vec* end = values + sites * states;
        for (Vec* row = values; row < end; row += states)
        {
            Vec top = new(double.MinValue);
            for (int k = 0; k < states; k++)
                top = Lanes.Max(top, row[k]);

            removed += top;
            for (int k = 0; k < states; k++)
                row[k] = top - row[k];
        }

        if (form == EmissionForm.Scaled)
        {
            for (Vec* at = values; at < end; at++)
                *at = Exponential.Of(-*at);
        }
        else if (form == EmissionForm.Wide)
        {
            for (Vec* at = values; at < end; at++)
            {
                WideLanes likelihood = Exponential.Wide(-*at);
                *at = likelihood.Mantissa;
                *exponents++ = likelihood.Exponent;
            }
        }

        return removed;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Temper(Vec* values, int sites)
    {
        Vec* weights = _block.Gather(job.Weights, 0, _weights);
        for (int site = 0; site < sites; site++)
        {
            // A weight of zero drops even an impossible observation.
            Vector<long> counts = Vector.GreaterThan(weights[site], Vec.Zero);
            for (int k = 0; k < job.States; k++, values++)
                *values = Vector.ConditionalSelect(counts, *values * weights[site], Vec.Zero);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Unspread(Vec* spread, Vec* target)
    {
        for (int lane = 0; lane < Vec.Count; lane++)
        {
            int count = _block.Lanes[lane].Length * job.States;
            for (int i = 0; i < count; i++)
                *target++ = new Vec(Lanes.At(spread + i, lane));
        }
    }
}
