namespace LossDsl.Kernels;

internal static class PairProducts
{
    /// <summary>Writes P(j, k) = alpha(j) * A(j, k) * message(k) * norm for a block that Backward has just finished.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static unsafe void Write(ChainBlock block)
    {
        nint states = block.States;
        for (int step = block.First, row = step - block.Origin; step < block.First + block.Sites; step++, row++)
        {
            Vec* alpha = block.AlphaCopies[row],
                entry = block.Steps.Matrix,
                message = block.LikelihoodRows[step + 1],
                pair = block.PairRows[row];

            // The norm comes last: alpha times norm alone could underflow.
            Vec norm = *block.NormRows[row];
            foreach (var (j, k) in block.FewPairs ?? [])
                pair[j * states + k] = alpha[j] * entry[j * states + k] * message[k] * norm;

            for (nint j = block.FewPairs is null ? 0 : states; j < states; j++, pair += states, entry += states)
            {
                for (nint k = 0; k < states; k++)
                    pair[k] = alpha[j] * entry[k] * message[k] * norm;
            }
        }
    }
}
