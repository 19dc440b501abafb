namespace LossDsl;

internal static class Draws
{
    /// <summary>Draws an index in proportion to its weight. One with no weight is never drawn, whatever the rounding.</summary>
    public static int Index(Random random, ReadOnlySpan<double> weights)
    {
        double left = random.NextDouble() * System.Numerics.Tensors.TensorPrimitives.Sum(weights);
        int drawn = 0;
        for (int index = 0; index < weights.Length && left >= 0; index++)
            (drawn, left) = weights[index] > 0 ? (index, left - weights[index]) : (drawn, left);

        return drawn;
    }

    /// <summary>Draws the observations along a path.</summary>
    public static double[] Observations(Random random, Emission emission, ReadOnlySpan<byte> path)
    {
        int dimension = emission.Dimension;
        var values = new double[Check.TableSize(path.Length, dimension, "A simulation")];
        for (int site = 0; site < path.Length; site++)
        {
            emission.Sample(
                random,
                path[site],
                new(values.AsSpan(0, site * dimension), dimension),
                values.AsSpan(site * dimension, dimension)
            );
        }

        return values;
    }
}
