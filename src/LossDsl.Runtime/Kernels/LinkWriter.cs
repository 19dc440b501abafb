namespace LossDsl.Kernels;

/// <summary>Packs one site's links, which must come in state order.</summary>
[method: MethodImpl(MethodImplOptions.AggressiveInlining)]
internal unsafe struct LinkWriter(DecisionBlock block, int site)
{
    private readonly Vector<long>* _words = block.LinksAt + site * block.Words;
    private Vector<long> _word;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Write(int state, Vector<long> link)
    {
        int place = state & (DecisionBlock.LinksPerWord - 1);
        _word = place == 0 ? link : _word | Vector.ShiftLeft(link, 8 * place);
        _words[(uint)state / DecisionBlock.LinksPerWord] = _word;
    }
}
