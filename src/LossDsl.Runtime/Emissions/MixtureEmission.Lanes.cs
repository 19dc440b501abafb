using LossDsl.Kernels;

namespace LossDsl;

// The components' log-likelihoods lie one table after another.
internal sealed unsafe partial class MixtureEmission
{
    /// <summary>Each state's sum is taken about its own greatest term, so a state far below the others keeps its digits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal override void LogLikelihoods(EmissionBlock block, Vec* destination)
    {
        int cells = block.Sites * StateCount,
            all = cells * Components.Length;
        Vec* terms = Terms(block),
            tops = terms + all + EmissionBlock.Slack;
        for (int i = 0; i < cells; i++)
        {
            Vec top = terms[i];
            for (int at = i + cells; at < all; at += cells)
                top = Lanes.Max(top, terms[at]);

            tops[i] = top = Lanes.Max(top, new Vec(double.MinValue));
            for (int at = i; at < all; at += cells)
                terms[at] = (terms[at] - top) * Exponential.Log2E;
        }

        AddPowers(terms, cells, destination);
        LikelihoodBlock.Log(new Span<Vec>(destination, cells));

        // A missing site must come out as exactly 0.
        Vec* seen = terms,
            values = tops + cells;
        new Span<Vec>(seen, block.Sites).Clear();
        for (int column = 0; column < Dimension; column++)
        {
            block.Column(column, values);
            for (int site = 0; site < block.Sites; site++)
                seen[site] |= Vector.AsVectorDouble(Vector.Equals(values[site], values[site]));
        }

        for (int site = 0, i = 0; site < block.Sites; site++)
        {
            for (int k = 0; k < StateCount; k++, i++)
                destination[i] = (destination[i] + tops[i]) & seen[site];
        }
    }

    /// <summary>About the greatest term of the whole site, the sums need no logarithm.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal override bool TryLikelihoods(EmissionBlock block, Vec* destination, out Vec removed)
    {
        // A site past its lane's end must add nothing to what is removed.
        removed = Vec.Zero;
        foreach (Stretch lane in block.Lanes)
        {
            if (lane.Length < block.Sites)
                return false;
        }

        nint states = StateCount,
            cells = block.Sites * states;
        Vec* terms = Terms(block),
            end = terms + cells * Components.Length;

        // With this much room above each term, no sum exceeds 1.
        double room = Math.Log2(Components.Length);
        Vec total = new(room * Logarithm.Ln2 * block.Sites),
            lower = new(-room);
        for (Vec* site = terms; site < terms + cells; site += states)
        {
            Vec top = new(double.MinValue);
            for (Vec* row = site; row < end; row += cells)
            {
                for (nint k = 0; k < states; k++)
                    top = Lanes.Max(top, row[k]);
            }

            total += top;
            for (Vec* row = site; row < end; row += cells)
            {
                for (nint k = 0; k < states; k++)
                    row[k] = Lanes.MultiplyAdd(row[k] - top, new Vec(Exponential.Log2E), lower);
            }
        }

        AddPowers(terms, (int)cells, destination);
        removed = total;
        return true;
    }

    /// <summary>The logarithms of weight times likelihood, with room after them for one more table and a column.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Vec* Terms(EmissionBlock block)
    {
        var (states, count, cells) = (StateCount, Components.Length, block.Sites * StateCount);
        Vec* terms = block.Scratch(cells * (count + 1) + EmissionBlock.Slack + block.Sites);
        for (int c = 0; c < count; c++)
        {
            Vec* own = terms + c * cells;
            block.Part(Components[c], column: 0, own);
            for (int k = 0; k < states; k++)
            {
                Vec weight = new(_logWeights[k * count + c]);
                for (Vec* term = own + k, end = own + cells; term < end; term += states)
                    *term += weight;
            }
        }

        return terms;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddPowers(Vec* terms, int cells, Vec* destination)
    {
        int all = cells * Components.Length;
        Exponential.InPlace(terms, all);
        for (int i = 0; i < cells; i++)
        {
            Vec sum = terms[i];
            for (int at = i + cells; at < all; at += cells)
                sum += terms[at];

            destination[i] = sum;
        }
    }
}
