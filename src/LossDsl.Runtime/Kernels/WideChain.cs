namespace LossDsl.Kernels;

/// <summary>
/// Forward-backward with an exponent for every state, for stretches where one state sinks too far below another for a
/// shared scale. It is a recursion of its own because it takes several times the arithmetic of the scaled one.
/// </summary>
/// <param name="states">The number of states.</param>
/// <param name="possible">By rows, the transitions that some step may take.</param>
internal sealed unsafe class WideChain(int states, bool[] possible)
{
    /// <summary>By state, the other states that it can be entered from, and those that it can be left for, with their cells.</summary>
    private readonly (int State, int Cell)[][] _into = Changes(states, possible, (state, other) => other * states + state),
        _outOf = Changes(states, possible, (state, other) => state * states + other);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Forward(ChainBlock block)
    {
        var (predicted, matrix) = (block.Prediction, new MessageRow(block.Steps.Matrix, block.Steps.Exponents, states * states));
        for (int step = block.First; step < block.First + block.Sites; step++)
        {
            var (alpha, likelihoods) = (block.Forward(step), block.Message(step));
            for (int k = 0; k < states; k++)
                alpha[k] = predicted[k] * likelihoods[k];

            Vec top = new(WideNumber.ZeroExponent / 2);
            for (int k = 0; k < states; k++)
            {
                WideLanes next = alpha[k] * matrix[k * (states + 1)];
                foreach (var (j, cell) in _into[k])
                    next += alpha[j] * matrix[cell];

                predicted[k] = next = WideLanes.Of(next.Mantissa, next.Exponent);
                top = Lanes.Max(top, next.Exponent);
            }

            block.WideExponent += top;
            for (int k = 0; k < states; k++)
                block.PredictedExponentsAt[k] -= top;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Backward(ChainBlock block)
    {
        var matrix = new MessageRow(block.Steps.Matrix, block.Steps.Exponents, states * states);
        WideLanes* stays = (WideLanes*)block.ScratchAt,
            moves = stays + states;
        for (int step = block.First + block.Sites - 1, row = step - block.Origin; step >= block.First; step--, row--)
        {
            var (alpha, message, next) = (block.Forward(step), block.Message(step), block.Message(step + 1));
            Vec top = new(WideNumber.ZeroExponent / 2);
            for (int j = 0; j < states; j++)
            {
                WideLanes stay = next[j] * matrix[j * (states + 1)],
                    move = WideLanes.Zero;
                foreach (var (k, cell) in _outOf[j])
                    move += next[k] * matrix[cell];

                WideLanes beta = _outOf[j].Length == 0 ? stay : stay + move,
                    onward = beta * message[j];
                stays[j] = alpha[j] * stay;
                moves[j] = alpha[j] * move;
                top = Lanes.Max(top, alpha[j].Exponent + beta.Exponent);
                message[j] = WideLanes.Of(onward.Mantissa, onward.Exponent);
            }

            var (hold, change) = (Vec.Zero, Vec.Zero);
            for (int j = 0; j < states; j++)
                (hold, change) = (hold + stays[j].Over(top), change + moves[j].Over(top));

            Vec norm = Vec.One / (hold + change);
            (*block.HoldRows[row], *block.ChangeRows[row]) = (hold * norm, change * norm);
            Vec* pair = block.PairRows[row];
            for (int j = 0; j < states; j++)
            {
                for (int k = 0; k < states && pair != null; k++)
                    *pair++ = (alpha[j] * matrix[j * states + k] * next[k]).Over(top) * norm;

                block.AlphaRows[step][j] = (stays[j].Over(top) + moves[j].Over(top)) * norm;
                block.LikelihoodExponents[step][j] -= top;
            }
        }
    }

    private static (int, int)[][] Changes(int states, bool[] possible, Func<int, int, int> cell) =>
        [
            .. from state in Enumerable.Range(0, states)
            select (
                from other in Enumerable.Range(0, states)
                where other != state && possible[cell(state, other)]
                select (other, cell(state, other))
            ).ToArray(),
        ];
}
