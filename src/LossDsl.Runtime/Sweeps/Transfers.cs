using LossDsl.Kernels;

namespace LossDsl.Sweeps;

/// <summary>
/// For each chunk, the S x S matrix that takes a prediction for its first site to one for the site after its last. With a
/// lane for each starting state it costs one forward sweep, and gives the true messages at all joins without any guess.
/// </summary>
internal sealed class Transfers
{
    private WideNumber[] _matrices = [];
    private int _states;

    public void Reserve(int chunks, int states)
    {
        _states = states;
        if (_matrices.Length < chunks * states * states)
            _matrices = new WideNumber[chunks * states * states];
    }

    public Span<WideNumber> Row(int chunk, int from) => _matrices.AsSpan((chunk * _states + from) * _states, _states);

    /// <summary>Sets the forward and backward vectors that enter every chunk.</summary>
    public void Propagate(ChunkTable chunks, MarkovChain chain)
    {
        for (int chunk = 0, back = chunks.Count - 1; chunk < chunks.Count; chunk++, back--)
        {
            if (!chunks[chunk].Sites.IsLast)
            {
                Multiply(
                    chunk,
                    chunks[chunk].Sites.IsFirst ? chain.WideInitial : chunks.Forward(chunk, Side.In),
                    chunks.Forward(chunk + 1, Side.In),
                    isForward: true
                );
            }

            if (!chunks[back].Sites.IsFirst)
            {
                Multiply(
                    back,
                    chunks[back].Sites.IsLast ? chain.Flat : chunks.Backward(back, Side.In),
                    chunks.Backward(back - 1, Side.In),
                    isForward: false
                );
            }
        }
    }

    private void Multiply(int chunk, ReadOnlySpan<WideNumber> source, Span<WideNumber> target, bool isForward)
    {
        for (int k = 0; k < _states; k++)
        {
            target[k] = WideNumber.Zero;
            for (int j = 0; j < _states; j++)
                target[k] += source[j] * (isForward ? Row(chunk, j)[k] : Row(chunk, k)[j]);
        }

        WideNumber.Normalize(target);
    }
}
