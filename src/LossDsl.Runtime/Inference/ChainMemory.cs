using LossDsl.Chunking;
using LossDsl.Kernels;

namespace LossDsl.Inference;

/// <summary>The messages of one batch, and the kernel's window on them.</summary>
internal sealed unsafe class ChainMemory
{
    private readonly VectorTables _tables = new(10),
        _pairs = new(2);
    private int _rows;

    public ChainBlock Block { get; } = new();

    public Vec* Alpha => Block.AlphaRows[0];

    public void Reserve(in ObservedChain model, Batch batch, bool isWide)
    {
        var (block, states, rows) = (Block, model.Chain.States, batch.Longest + EmissionBlock.Slack);
        bool isLaidOut = rows <= _rows && states == block.States && !isWide && block.Steps.Form != Form.Wide;
        (block.States, block.Rescaled, block.WideExponent, block.Least) = (states, default, default, new Vec(double.MaxValue));
        model.BeginSteps(block.Steps, batch, isWide ? Form.Wide : Form.Scaled);
        if (isLaidOut)
            return;

        int exponents = isWide ? states : 0;
        _rows = rows;
        _tables.Rewind();
        (block.LikelihoodRows, block.LikelihoodExponents) = (_tables.Take(rows, states), _tables.Take(rows, exponents));
        (block.AlphaRows, block.AlphaExponents) = (_tables.Take(rows, states), _tables.Take(rows, exponents));
        block.HoldRows = _tables.Take(Batch.LongestBlock, 1);
        block.ChangeRows = _tables.Take(Batch.LongestBlock, 1);
        block.NormRows = _tables.Take(Batch.LongestBlock, 1);
        block.PredictedAt = _tables.Take(states);
        block.PredictedExponentsAt = _tables.Take(exponents);
        block.ScratchAt = _tables.Take(4 * states + 8);
    }

    /// <summary>
    /// Makes room for the pairs of a block of up to this many sites, if they are needed. Those that are not among the few are zero.
    /// </summary>
    public void BeginBackward(bool needsPairs, bool needsMessages, (int, int)[]? few, int sites)
    {
        int states = needsPairs ? Block.States : 0;
        Block.KeepsMessages = needsPairs || needsMessages;
        _pairs.Rewind();
        (Block.PairRows, Block.AlphaCopies, Block.FewPairs) = (_pairs.Take(sites, states * states), _pairs.Take(sites, states), few);
        if (few is not null)
            new Span<Vec>(Block.PairRows[0], sites * states * states).Clear();
    }

    public void Aim(int first, int sites) => (Block.First, Block.Origin, Block.Sites) = (first, first, sites);

    /// <summary>Takes a forward pass from elsewhere into every lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Adopt(in FilteredSites sites)
    {
        ReadOnlySpan<double> filtered = sites.Filtered,
            given = sites.Likelihoods[..filtered.Length];
        Vec* alpha = Alpha,
            likelihoods = Block.LikelihoodRows[0];
        for (int i = 0; i < filtered.Length; i++)
            (alpha[i], likelihoods[i]) = (new(filtered[i] * Lanes.MessageSize), new(given[i]));
    }
}
