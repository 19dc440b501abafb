namespace LossDsl.Sweeps;

/// <summary>The observations of a few sites in each lane. A site past a lane's length counts as missing.</summary>
internal sealed unsafe class EmissionBlock(Job job)
{
    private readonly VectorBuffer _observations = new(), _scratch = new();

    public Stretch[] Lanes { get; } = new Stretch[Vec.Count];

    public int Sites { get; set; }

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
            Kernels.Lanes.Write(new(bySite + stretch.Start, stretch.Length), vectors, lane);
            if (stretch.Length < Sites)
                Kernels.Lanes.Fill(vectors + stretch.Length, Sites - stretch.Length, lane, padding);
        }

        return vectors;
    }
}
