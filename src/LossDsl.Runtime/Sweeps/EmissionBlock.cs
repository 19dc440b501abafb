using System.Runtime.Intrinsics.X86;

namespace LossDsl.Sweeps;

/// <summary>The observations of a few sites in each lane. A site past a lane's length counts as missing.</summary>
internal sealed unsafe class EmissionBlock(Job job)
{
    private readonly VectorBuffer _observations = new(), _scratch = new();

    public Stretch[] Lanes { get; } = new Stretch[Vec.Count];

    public int Sites { get; set; }

    /// <summary>How many sites on, or back, the next block starts.</summary>
    public int Ahead { get; set; }

    public Job Job => job;

    /// <summary>One vector a site, for emissions of one number a site.</summary>
    public Vec* Observations() => Gather(job.Values, double.NaN, _observations);

    public Vec* Scratch(int vectors) => _scratch.Reserve(vectors);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Vec* Gather(double* bySite, double padding, VectorBuffer buffer)
    {
        Vec* vectors = buffer.Reserve(Sites);
        for (int lane = 0; lane < Lanes.Length; lane++)
        {
            Stretch stretch = Lanes[lane];
            Prefetch(bySite + stretch.Start + Ahead, stretch.Length);
            Kernels.Lanes.Write(new(bySite + stretch.Start, stretch.Length), vectors, lane);
            if (stretch.Length < Sites)
                Kernels.Lanes.Fill(vectors + stretch.Length, Sites - stretch.Length, lane, padding);
        }

        return vectors;
    }

    /// <summary>A lane reads in bursts too short for the processor to predict. A prefetch past the data is harmless.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Prefetch(double* values, int count)
    {
        for (int i = 0; i < count && Sse.IsSupported; i += 8)
            Sse.Prefetch1(values + i);
    }
}
