namespace LossDsl.Kernels;

/// <summary>
/// The chain recursions as loops: for spaces too large to unroll, and for what is known only at run time, which is the
/// structure of a matrix.
/// </summary>
/// <param name="states">The number of states.</param>
/// <param name="shared">The matrix that every step has in every lane; null if they differ.</param>
internal sealed unsafe class LoopedChain(int states, double[]? shared) : ChainKernel
{
    private readonly OffDiagonalProduct _forward = OffDiagonalProduct.For(states, shared, sourceStride: states, targetStride: 1),
        _backward = OffDiagonalProduct.For(states, shared, sourceStride: 1, targetStride: states);

    public override void Forward(ChainBlock block) => Forward(block, spacings: null);

    public override void Backward(ChainBlock block) => Backward(block, spacings: null);

    /// <summary>With a spacing for each site, only a share of the matrix applies.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Forward(ChainBlock block, Spacing* spacings)
    {
        nint count = states;
        Vec* predicted = block.PredictedAt,
            moved = block.ScratchAt,
            matrix = block.Steps.Matrix,
            alpha = block.AlphaRows[block.First],
            likelihoods = block.LikelihoodRows[block.First];
        for (int site = 0; site < block.Sites; site++, alpha += count, likelihoods += count)
        {
            Vec total = Vec.Zero;
            for (nint k = 0; k < count; k++)
                total += alpha[k] = predicted[k] * likelihoods[k];

            Vec scale = Lanes.Rescale(total);
            block.Rescaled += Lanes.Exponent(scale);
            block.Least = Lanes.Min(total, block.Least);
            _forward.Multiply(alpha, matrix, moved);

            Vec jumps = spacings == null ? scale : spacings[site].Jump * scale,
                rests = spacings == null ? Vec.Zero : spacings[site].Rest * scale,
                least = block.Least;
            for (nint k = 0; k < count; k++)
            {
                predicted[k] = Lanes.MultiplyAdd(Lanes.MultiplyAdd(alpha[k], matrix[k * (count + 1)], moved[k]), jumps, alpha[k] * rests);
                least = Lanes.Min(predicted[k], least);
            }

            block.Least = least;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Backward(ChainBlock block, Spacing* spacings)
    {
        nint count = states;
        Vec* moved = block.ScratchAt,
            matrix = block.Steps.Matrix;
        for (int site = block.Sites - 1; site >= 0; site--)
        {
            Vec* alpha = block.AlphaRows[block.First + site],
                message = block.LikelihoodRows[block.First + site],
                next = message + count;
            _backward.Multiply(next, matrix, moved);

            var (jump, rest) = spacings == null ? (Vec.One, Vec.Zero) : (spacings[site].Jump, spacings[site].Rest);
            var (total, hold, change) = (Vec.Zero, Vec.Zero, Vec.Zero);
            for (nint j = 0; j < count; j++)
            {
                Vec stay = next[j] * Lanes.MultiplyAdd(jump, matrix[j * (count + 1)], rest),
                    move = moved[j] * jump;
                total += next[j];
                hold += alpha[j] * stay;
                change += alpha[j] * move;
                moved[j] = stay + move;
            }

            Vec scale = Lanes.Rescale(total),
                norm = Vec.One / (hold + change);
            (block.Norm[site], block.Hold[site], block.Change[site]) = (norm, hold * norm, change * norm);
            for (nint j = 0; j < count; j++)
            {
                alpha[j] = alpha[j] * moved[j] * norm;
                message[j] = moved[j] * (message[j] * scale);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Viterbi(DecisionBlock block)
    {
        Vec* toGo = block.ToGoAt;
        for (int site = block.Sites - 1; site >= 0; site--)
        {
            Vec* onward = block.OnwardAt + site * states,
                costs = block.TransitionCostsAt;
            for (int k = 0; k < states; k++)
                onward[k] = toGo[k];

            var links = new LinkWriter(block, site);
            for (int j = 0; j < states; j++, costs += states)
            {
                // While the state's own entry is infinite, the least of the whole row is the cheapest change.
                Vec hold = onward[j] + costs[j],
                    kept = onward[j];
                onward[j] = new(double.PositiveInfinity);
                Vec change = LeastSum(onward, costs);
                onward[j] = kept;
                links.Write(j, new Vector<long>(j) ^ Lanes.Leaves(hold, change, place: 0));
                toGo[j] = Lanes.Min(hold, change) + block.ValuesAt[site * states + j];
            }
        }
    }

    /// <summary>In twos, so that no minimum waits for the one before. An odd last term is taken twice.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vec LeastSum(Vec* a, Vec* b)
    {
        Vec* last = a + states - 1;
        Vec least = *last + b[states - 1];
        for (; a < last; a += 2, b += 2)
            least = Lanes.Min(least, Lanes.Min(a[0] + b[0], a[1] + b[1]));

        return least;
    }
}
