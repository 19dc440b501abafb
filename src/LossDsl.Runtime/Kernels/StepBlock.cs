namespace LossDsl.Kernels;

/// <summary>How a kernel takes likelihoods and transitions.</summary>
internal enum Form
{
    /// <summary>Numbers of at most 1.</summary>
    Scaled,

    /// <summary>The same, with an exponent each.</summary>
    Wide,

    /// <summary>Negative logarithms, of at least 0.</summary>
    Costs,
}

/// <summary>The steps between the sites of one batch, as a transition operator leaves them for the kernels.</summary>
internal sealed unsafe class StepBlock
{
    public readonly VectorTables Memory = new(4);
    public Form Form;

    /// <summary>The sites of each lane, and by site what the operator reads of the observations.</summary>
    public Stretch[] Lanes = [];
    public double* Inputs;

    /// <summary>Whether every lane follows the first one's sites.</summary>
    public bool IsOneStretch;

    /// <summary>By step, whatever the operator keeps between the forward pass and the backward one.</summary>
    public VectorRows Kept;

    /// <summary>For an operator that works out four matrices at once: whether it may, and which of them the scratch has.</summary>
    public bool IsMild;
    public int Loaded;

    /// <summary>The matrix that the kernel's sites share, by rows, and its exponents on the wide-range path.</summary>
    public Vec* Matrix,
        Exponents,
        Scratch;

    /// <summary>What <see cref="Matrix"/> is a copy of, if every step has it.</summary>
    public (double[]? Cells, Form Form) Copied;

    /// <summary>A lane's sites at some steps, without a sequence's last site, which no step follows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (int Start, int Count) Sites(int lane, int first, int steps)
    {
        Stretch sites = Lanes[IsOneStretch ? 0 : lane].Slice(first, steps);
        return (sites.Start, Math.Max(0, Math.Min(sites.End, sites.SequenceEnd - 1) - sites.Start));
    }
}
