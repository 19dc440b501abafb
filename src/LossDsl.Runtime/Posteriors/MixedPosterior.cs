using System.Buffers;
using System.Numerics.Tensors;
using LossDsl.Inference;

namespace LossDsl;

/// <summary>A weighted average of posteriors, which it reads as it is read.</summary>
internal sealed class MixedPosterior<TSpace, TState>((IPosteriorSource Source, double Share)[] parts, double logLikelihood)
    : Posterior<TSpace, TState>([.. parts[0].Source.Lengths])
    where TSpace : IStateSpace<TState>
    where TState : struct, Enum
{
    private delegate void Reader(IPosteriorSource source, int start, Span<double> values);

    public override double LogLikelihood => logLikelihood;

    protected override void ReadSites(int start, Span<double> probabilities) =>
        Average(start, probabilities, static (source, start, values) => source.ReadSites(start, values));

    protected override void ReadPairs(int start, Span<double> probabilities) =>
        Average(start, probabilities, static (source, start, values) => source.ReadPairs(start, values));

    protected override void ReadChanges(int start, Span<double> hold, Span<double> change)
    {
        double[] both = ArrayPool<double>.Shared.Rent(2 * hold.Length);
        Average(
            start,
            both.AsSpan(0, 2 * hold.Length),
            static (source, start, values) => source.ReadChanges(start, values[..(values.Length / 2)], values[(values.Length / 2)..])
        );
        both.AsSpan(0, hold.Length).CopyTo(hold);
        both.AsSpan(hold.Length, hold.Length).CopyTo(change);
        ArrayPool<double>.Shared.Return(both);
    }

    private void Average(int start, Span<double> sums, Reader read)
    {
        double[] rented = ArrayPool<double>.Shared.Rent(sums.Length);
        Span<double> one = rented.AsSpan(0, sums.Length);
        sums.Clear();
        foreach (var (source, share) in parts)
        {
            read(source, start, one);
            TensorPrimitives.MultiplyAdd(one, share, sums, sums);
        }

        ArrayPool<double>.Shared.Return(rented);
    }
}
