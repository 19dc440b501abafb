namespace LossDsl;

/// <summary>The observations are the log-likelihoods. A site whose numbers are all NaN is missing.</summary>
internal sealed class SuppliedLogLikelihoods(string[] names) : Emission(names.Length, names.Length)
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void LogLikelihoods(ReadOnlySpan<double> sequence, int start, Span<double> destination)
    {
        sequence.Slice(start * StateCount, destination.Length).CopyTo(destination);
        for (int row = 0; row < destination.Length; row += StateCount)
        {
            if (double.IsNaN(destination[row]) && !destination.Slice(row, StateCount).ContainsAnyExcept(double.NaN))
                destination.Slice(row, StateCount).Clear();
        }
    }

    private protected override string StateName(int state) => names[state];
}
