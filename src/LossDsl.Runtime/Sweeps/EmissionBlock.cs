using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace LossDsl.Sweeps;

/// <summary>The observations of a few sites in each lane. A site past a lane's length counts as missing.</summary>
internal sealed unsafe class EmissionBlock(Job job)
{
    private readonly VectorBuffer _observations = new(),
        _scratch = new();

    public Stretch[] Lanes { get; } = new Stretch[Vec.Count];

    public int Sites { get; set; }

    /// <summary>How many sites on, or back, the next block starts.</summary>
    public int Ahead { get; set; }

    public Job Job => job;

    /// <summary>One vector a site, for emissions of one number a site. Up to three more may be read.</summary>
    public Vec* Observations() => Gather(job.Values, double.NaN, _observations);

    public Vec* Scratch(int vectors) => _scratch.Reserve(vectors);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Vec* Gather(double* bySite, double padding, VectorBuffer buffer)
    {
        Vec* vectors = buffer.Reserve(Sites + EmissionFeed.Slack);
        int done = Vec.Count == 4 && Avx.IsSupported ? Transpose(bySite, vectors) : 0;
        for (int lane = 0; lane < Lanes.Length; lane++)
        {
            Stretch stretch = Lanes[lane];
            Prefetch(bySite + stretch.Start + Ahead + done, stretch.Length - done);
            if (done < stretch.Length)
                Kernels.Lanes.Write(new(bySite + stretch.Start + done, stretch.Length - done), vectors + done, lane);

            if (stretch.Length < Sites)
                Kernels.Lanes.Fill(vectors + stretch.Length, Sites - stretch.Length, lane, padding);
        }

        return vectors;
    }

    /// <summary>Gathers four sites of four lanes at a time while all lanes have them, and returns how many sites that was.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Transpose(double* bySite, Vec* vectors)
    {
        Stretch[] lanes = Lanes;
        double* a = bySite + lanes[0].Start,
            b = bySite + lanes[1].Start,
            c = bySite + lanes[2].Start,
            d = bySite + lanes[3].Start;
        nint count = Math.Min(Math.Min(lanes[0].Length, lanes[1].Length), Math.Min(lanes[2].Length, lanes[3].Length)) & ~3,
            ahead = Ahead;
        for (nint i = 0; i < count; i += 4, vectors += 4)
        {
            Sse.Prefetch0(a + i + ahead);
            Sse.Prefetch0(b + i + ahead);
            Sse.Prefetch0(c + i + ahead);
            Sse.Prefetch0(d + i + ahead);
            var (first, second) = (Halves(a + i, c + i), Halves(b + i, d + i));
            (vectors[0], vectors[1]) = (Avx.UnpackLow(first, second).AsVector(), Avx.UnpackHigh(first, second).AsVector());
            (first, second) = (Halves(a + i + 2, c + i + 2), Halves(b + i + 2, d + i + 2));
            (vectors[2], vectors[3]) = (Avx.UnpackLow(first, second).AsVector(), Avx.UnpackHigh(first, second).AsVector());
        }

        return (int)count;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static Vector256<double> Halves(double* low, double* high) => Vector256.Create(Vector128.Load(low), Vector128.Load(high));
    }

    /// <summary>A lane reads in bursts too short for the processor to predict. A prefetch past the data is harmless.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Prefetch(double* values, int count)
    {
        for (int i = 0; i < count && Sse.IsSupported; i += 8)
            Sse.Prefetch1(values + i);
    }
}
