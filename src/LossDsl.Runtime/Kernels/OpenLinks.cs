namespace LossDsl.Kernels;

/// <summary>
/// Finds the targets that a kernel has left open. A path changes at few of its sites, and only from the one state that it is in, so
/// this is far less work than finding every state's target at every site.
/// </summary>
internal static unsafe class OpenLinks
{
    public static bool IsOpen(int link, int state) => link == (byte)~state;

    /// <summary>The cheapest state but one in a lane of a row of <see cref="DecisionBlock.Onward"/>, the first winning ties.</summary>
    /// <param name="onward">The row.</param>
    /// <param name="states">Its length.</param>
    /// <param name="lane">Which of its lanes.</param>
    /// <param name="state">The state that is left.</param>
    /// <param name="costs">What going to each state adds; empty for nothing.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int Target(Vec* onward, int states, int lane, int state, ReadOnlySpan<double> costs)
    {
        var (best, target) = (double.PositiveInfinity, state == 0 ? 1 : 0);
        for (int k = 0; k < states; k++)
        {
            if (k == state)
                continue;

            double cost = Lanes.At(onward + k, lane) + (costs.IsEmpty ? 0 : costs[k]);
            target ^= (target ^ k) & -(cost * Lanes.TieSlack < best ? 1 : 0);
            best = Lanes.Min(cost, best);
        }

        return target;
    }

    /// <summary>Decides a block and gives every link its target, for a caller that has room for one block's rows only.</summary>
    public static void DecideAndClose(LossKernel kernel, DecisionBlock block, Vec* onward)
    {
        block.OnwardAt = onward;
        kernel.Decide(block);
        if (kernel.LeavesTargets)
            Close(block);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Close(DecisionBlock block)
    {
        int states = block.States;
        for (int site = 0; site < block.Sites; site++)
        {
            Vec* onward = block.OnwardAt + site * states;
            Vector<long>* links = block.LinksAt + site * block.Words;

            // Every state goes to the cheapest, but for the cheapest itself, which goes to the second.
            Vec never = new(double.PositiveInfinity),
                least = never,
                second = never;
            Vector<long> first = Vector<long>.Zero,
                other = Vector<long>.One,
                state = Vector<long>.Zero;
            for (int k = 0; k < states; k++, state += Vector<long>.One)
                Lanes.KeepCheaper(ref least, ref first, onward[k], state);

            state = Vector<long>.Zero;
            for (int k = 0; k < states; k++, state += Vector<long>.One)
                Lanes.KeepCheaper(ref second, ref other, Vector.ConditionalSelect(Vector.Equals(state, first), never, onward[k]), state);

            // As bytes, all of a word's links are done at once.
            var (own, best, next) = (new Vector<long>(0x0706050403020100), EveryByte(first), EveryByte(other));
            for (int word = 0; word < block.Words; word++, own += new Vector<long>(0x0808080808080808))
            {
                Vector<byte> link = Vector.AsVectorByte(links[word]),
                    target = Vector.ConditionalSelect(Vector.Equals(Vector.AsVectorByte(own), best), next, best);
                links[word] = Vector.AsVectorInt64(Vector.ConditionalSelect(Vector.Equals(link, Vector.AsVectorByte(~own)), target, link));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<byte> EveryByte(Vector<long> states)
    {
        states |= states << 8;
        states |= states << 16;
        return Vector.AsVectorByte(states | (states << 32));
    }
}
