using LossDsl.Kernels;

namespace LossDsl;

// Between the two public ways to write an emission, and from either to the lanes of a sweep.
public abstract unsafe partial class Emission
{
    private const int MostVectors = 64;

    private readonly bool _isBuiltIn;

    [ThreadStatic]
    private static LikelihoodBlock? _idleBlock;

    /// <summary>Whether <see cref="VectorLogLikelihoods"/> has turned out not to be overridden.</summary>
    private bool _lacksDensities;

    /// <summary>Checked log-likelihoods in lanes, S vectors a site. Emissions that look theirs up, or combine others, override it.</summary>
    internal virtual void LogLikelihoods(EmissionBlock block, Vec* destination)
    {
        if (_lacksDensities || !TryDensities(block, destination))
            SiteBySite(block, destination);
    }

    /// <summary>Likelihoods of at most 1 in lanes, where that is cheaper than going through logarithms.</summary>
    /// <param name="block">The observations.</param>
    /// <param name="destination">Receives S vectors a site.</param>
    /// <param name="removed">The logarithm of the factor taken out of each lane.</param>
    internal virtual bool TryLikelihoods(EmissionBlock block, Vec* destination, out Vec removed)
    {
        removed = default;
        return false;
    }

    private bool TryDensities(EmissionBlock block, Vec* destination)
    {
        LikelihoodBlock densities = block.Densities;
        Vec* columns = densities.Begin(block.Sites, Dimension, StateCount);
        for (int column = 0; column < Dimension; column++)
            block.Column(column, columns + column * block.Sites);

        densities.Prepare(marksResults: !_isBuiltIn);
        VectorLogLikelihoods(densities);
        if (_lacksDensities || densities.TryWrite(destination))
            return !_lacksDensities;

        for (int lane = 0; lane < Vec.Count; lane++)
        {
            for (int i = 0; i < block.Lanes[lane].Length * StateCount; i++)
            {
                if (Lanes.At(destination + i, lane) is double.NaN or double.PositiveInfinity)
                    throw NotALogLikelihood(Lanes.At(destination + i, lane), block.Lanes[lane].Start + i / StateCount, i % StateCount);
            }
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SiteBySite(EmissionBlock block, Vec* destination)
    {
        int length = block.Sites * StateCount;
        var rows = new Span<double>(block.Scratch(length), length);
        for (int lane = 0; lane < Vec.Count; lane++)
        {
            Stretch stretch = block.Lanes[lane];
            rows[(stretch.Length * StateCount)..].Clear();
            if (stretch.Length > 0)
                CheckedLogLikelihoods(block.Sequence(lane), stretch.SequenceStart, stretch.Start, rows[..(stretch.Length * StateCount)]);

            Lanes.Write(rows, destination, lane);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FromDensities(Series series, int start, Span<double> destination)
    {
        // The block is taken away while it is in use, as one emission may call another.
        (LikelihoodBlock block, _idleBlock) = (_idleBlock ?? new(), null);
        for (int sites; !destination.IsEmpty; start += sites, destination = destination[(sites * StateCount)..])
        {
            sites =
                destination.Length == StateCount
                    ? 1
                    : Math.Min(Check.Rows(destination.Length, StateCount, nameof(destination)), MostVectors * Vec.Count);
            int length = (sites + Vec.Count - 1) / Vec.Count;
            var values = (double*)block.Begin(length, Dimension, StateCount);
            for (int column = 0; column < Dimension; column++)
            {
                // The last site fills its whole vector. For one site alone, that is also quicker to read back than four stores.
                *(Vec*)(values + (length - 1) * Vec.Count) = new(series[start + sites - 1, column]);
                for (int i = 0; i < sites - 1; i++)
                    values[i] = series[start + i, column];

                values += length * Vec.Count;
            }

            block.Prepare(marksResults: !_isBuiltIn);
            VectorLogLikelihoods(block);
            if (_lacksDensities)
            {
                throw new NotSupportedException(
                    $"{GetType().Name} must override {nameof(VectorLogLikelihoods)} or {nameof(LogLikelihoods)}."
                );
            }

            block.Write(destination[..(sites * StateCount)]);
        }

        _idleBlock = block;
    }
}
