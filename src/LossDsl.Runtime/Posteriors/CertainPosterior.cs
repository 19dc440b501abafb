namespace LossDsl;

/// <summary>All probability on one path. Under it, an expected loss is the realised loss.</summary>
internal sealed class CertainPosterior<TSpace, TState>(byte[] path, ReadOnlySpan<int> lengths) : Posterior<TSpace, TState>([.. lengths])
    where TSpace : IStateSpace<TState>
    where TState : struct, Enum
{
    public override bool IsMarkov => true;

    public static CertainPosterior<TSpace, TState> Of(IReadOnlyList<TState> truth, ReadOnlySpan<int> lengths)
    {
        byte[] path = TSpace.Compiled.IndexesOf(truth);
        SequenceLengths.Validate(lengths, path.Length, nameof(lengths));
        var posterior = new CertainPosterior<TSpace, TState>(path, lengths.IsEmpty ? [path.Length] : lengths);
        TSpace.Compiled.CheckAllowed(path, posterior.Lengths, nameof(truth), " Assess takes labels that have such steps.");
        return posterior;
    }

    internal override void ReadStays(int start, Span<double> stays)
    {
        for (int row = 0; row < stays.Length; row += StateCount, start++)
            stays.Slice(row, StateCount).Fill(path[start] == path[start + 1] ? 1 : 0);
    }

    protected override void ReadSites(int start, Span<double> probabilities)
    {
        probabilities.Clear();
        for (int row = 0; row < probabilities.Length; row += StateCount)
            probabilities[row + path[start++]] = 1;
    }

    protected override void ReadPairs(int start, Span<double> probabilities)
    {
        probabilities.Clear();
        for (int row = 0; row < probabilities.Length; row += StateCount * StateCount, start++)
            probabilities[row + path[start] * StateCount + path[start + 1]] = 1;
    }

    protected override void ReadChanges(int start, Span<double> hold, Span<double> change)
    {
        for (int i = 0; i < hold.Length; i++)
            (hold[i], change[i]) = path[start + i] == path[start + i + 1] ? (1, 0) : (0, 1);
    }
}
