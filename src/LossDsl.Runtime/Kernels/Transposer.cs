using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace LossDsl.Kernels;

/// <summary>Moves numbers between a table with a row for each site and four lanes, sixteen at a time.</summary>
internal static unsafe class Transposer
{
    /// <summary>Reads what all lanes have, in fours, and returns how many numbers of each that was: none unless there are two lanes, or AVX's four.</summary>
    /// <param name="table">The rows.</param>
    /// <param name="width">The numbers in a row.</param>
    /// <param name="lanes">The sites of each lane.</param>
    /// <param name="vectors">Receives a vector for each number.</param>
    /// <param name="ahead">How many sites on the next call will read, for prefetching.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int Gather(double* table, nint width, ReadOnlySpan<Stretch> lanes, Vec* vectors, nint ahead)
    {
        if (Vec.Count == 2)
        {
            return GatherTwo(
                table + lanes[0].Start * width,
                table + lanes[1].Start * width,
                Math.Min(lanes[0].Length, lanes[1].Length) * width,
                vectors,
                ahead * width
            );
        }

        if (Vec.Count != 4 || !Avx.IsSupported)
            return 0;

        double* a = table + lanes[0].Start * width,
            b = table + lanes[1].Start * width,
            c = table + lanes[2].Start * width,
            d = table + lanes[3].Start * width;
        nint count = Common(lanes, width);
        ahead *= width;
        for (nint i = 0; i < count; i += 4, vectors += 4)
        {
            Sse.Prefetch0(a + i + ahead);
            Sse.Prefetch0(b + i + ahead);
            Sse.Prefetch0(c + i + ahead);
            Sse.Prefetch0(d + i + ahead);
            Four(a + i, b + i, c + i, d + i, vectors);
        }

        return (int)count;
    }

    /// <summary>Reads this many numbers for each lane from an address of its own, at any vector width.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Gather(long* byLane, nint count, Vec* vectors)
    {
        nint i = 0;
        for (; Vec.Count == 4 && Avx.IsSupported && i + 4 <= count; i += 4)
            Four((double*)byLane[0] + i, (double*)byLane[1] + i, (double*)byLane[2] + i, (double*)byLane[3] + i, vectors + i);

        for (; i < count; i++)
        {
            for (int lane = 0; lane < Vec.Count; lane++)
                Lanes.At(vectors + i, lane) = ((double*)byLane[lane])[i];
        }
    }

    /// <summary>Writes what all lanes have to the rows, in fours, and returns how many numbers of each that was.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int Scatter(double* table, nint width, ReadOnlySpan<Stretch> lanes, Vec* vectors, nint ahead)
    {
        if (Vec.Count != 4 || !Avx.IsSupported)
            return 0;

        double* a = table + lanes[0].Start * width,
            b = table + lanes[1].Start * width,
            c = table + lanes[2].Start * width,
            d = table + lanes[3].Start * width,
            from = (double*)vectors;
        nint count = Common(lanes, width);
        ahead *= width;
        for (nint i = 0; i < count; i += 4, from += 16)
        {
            Sse.Prefetch1(a + i + ahead);
            Sse.Prefetch1(b + i + ahead);
            Sse.Prefetch1(c + i + ahead);
            Sse.Prefetch1(d + i + ahead);
            var (first, second) = (Halves(from, from + 8), Halves(from + 4, from + 12));
            Avx.UnpackLow(first, second).Store(a + i);
            Avx.UnpackHigh(first, second).Store(b + i);
            (first, second) = (Halves(from + 2, from + 10), Halves(from + 6, from + 14));
            Avx.UnpackLow(first, second).Store(c + i);
            Avx.UnpackHigh(first, second).Store(d + i);
        }

        return (int)count;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int GatherTwo(double* a, double* b, nint count, Vec* vectors, nint ahead)
    {
        count &= ~3;
        for (nint i = 0; i < count; i += 4, vectors += 4)
        {
            Lanes.Prefetch(a + i + ahead);
            Lanes.Prefetch(b + i + ahead);
            vectors[0] = Vector128.Create(a[i], b[i]).AsVector();
            vectors[1] = Vector128.Create(a[i + 1], b[i + 1]).AsVector();
            vectors[2] = Vector128.Create(a[i + 2], b[i + 2]).AsVector();
            vectors[3] = Vector128.Create(a[i + 3], b[i + 3]).AsVector();
        }

        return (int)count;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Four(double* a, double* b, double* c, double* d, Vec* vectors)
    {
        var (first, second) = (Halves(a, c), Halves(b, d));
        (vectors[0], vectors[1]) = (Avx.UnpackLow(first, second).AsVector(), Avx.UnpackHigh(first, second).AsVector());
        (first, second) = (Halves(a + 2, c + 2), Halves(b + 2, d + 2));
        (vectors[2], vectors[3]) = (Avx.UnpackLow(first, second).AsVector(), Avx.UnpackHigh(first, second).AsVector());
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static nint Common(ReadOnlySpan<Stretch> lanes, nint width) =>
        (Math.Min(Math.Min(lanes[0].Length, lanes[1].Length), Math.Min(lanes[2].Length, lanes[3].Length)) * width) & ~3;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Halves(double* low, double* high) => Vector256.Create(Vector128.Load(low), Vector128.Load(high));
}
