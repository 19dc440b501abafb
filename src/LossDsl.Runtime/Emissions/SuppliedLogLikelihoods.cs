namespace LossDsl;

/// <summary>The observations are the log-likelihoods. A site whose numbers are all NaN is missing.</summary>
internal sealed class SuppliedLogLikelihoods(string[] names) : Emission(names.Length, names.Length)
{
    private protected override string? Title => null;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void LogLikelihoods(Series series, int start, Span<double> destination)
    {
        for (int row = 0; row < destination.Length; row += StateCount, start++)
        {
            for (int k = 0; k < names.Length; k++)
                destination[row + k] = series[start, k];

            if (double.IsNaN(destination[row]) && !destination.Slice(row, StateCount).ContainsAnyExcept(double.NaN))
                destination.Slice(row, StateCount).Clear();
        }
    }

    /// <summary>Only a block that has a missing or a bad number needs looking at site by site.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal override unsafe void LogLikelihoods(EmissionBlock block, Vec* destination)
    {
        if (block.Data.Dimension != Dimension)
        {
            base.LogLikelihoods(block, destination);
            return;
        }

        block.Rows(destination, padding: 0);
        Vector<long> isSound = Vector<long>.AllBitsSet;
        for (Vec* value = destination, end = value + block.Sites * StateCount; value < end; value++)
            isSound &= Vector.LessThan(*value, new Vec(double.PositiveInfinity));

        if (isSound != Vector<long>.AllBitsSet)
            base.LogLikelihoods(block, destination);
    }

    internal override void Validate(Series series) => ClassifierScores.RefuseAsLogs(series, StateCount, "observations");

    private protected override string StateName(int state) => names[state];
}
