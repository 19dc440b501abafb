namespace LossDsl.Kernels;

internal static class Runs
{
    /// <summary>How many sites from this one on have its state.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int LengthAt(ReadOnlySpan<byte> path, int site)
    {
        int length = path[site..].IndexOfAnyExcept(path[site]);
        return length < 0 ? path.Length - site : length;
    }
}
