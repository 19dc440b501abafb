namespace LossDsl;

/// <summary>Observations that stay put while other threads read them. A part that is absent is null.</summary>
internal readonly unsafe struct PinnedObservations(double* values, double* weights, double* inputs, short* labels, int dimension)
{
    public double* Values => values;

    public double* Weights => weights;

    /// <summary>What the transition operator reads.</summary>
    public double* Inputs => inputs;

    public short* Labels => labels;

    /// <summary>What <see cref="Emission.Tabulate"/> made of them.</summary>
    public double* Table { get; init; }

    public int Dimension => dimension;

    public Series Sites(int start, int end) => new(new(values + (long)start * dimension, (end - start) * dimension), dimension);

    public Series Sequence(Stretch stretch) => Sites(stretch.SequenceStart, stretch.SequenceEnd);
}
