namespace LossDsl.Kernels;

/// <summary>A table with some vectors in each row. One without columns has null for every row.</summary>
internal readonly unsafe struct VectorRows(Vec* first, nint width)
{
    public Vec* this[nint row]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => first + row * width;
    }
}

/// <summary>Reusable memory for several tables, which are taken in the same order each time. Growing one discards its contents.</summary>
internal sealed unsafe class VectorTables(int count)
{
    private readonly VectorBuffer[] _buffers = [.. Enumerable.Range(0, count).Select(_ => new VectorBuffer())];
    private int _taken;

    public void Rewind() => _taken = 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public VectorRows Take(int rows, int width) =>
        new(_buffers[_taken++] is var buffer && width > 0 ? buffer.Reserve(rows * width) : null, width);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vec* Take(int vectors) => Take(1, vectors)[0];
}
