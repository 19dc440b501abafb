namespace QuickStart;

internal readonly record struct Probe(string Chromosome, long Position, double Value);

/// <param name="Probes">By chromosome, then position.</param>
/// <param name="Truth">Known only for simulated data.</param>
internal sealed record Profile(string Description, Probe[] Probes, Copy[]? Truth = null)
{
    public double[] Values { get; } = [.. Probes.Select(probe => probe.Value)];

    public int[] Lengths { get; } = [.. Probes.CountBy(probe => probe.Chromosome).Select(group => group.Value)];

    /// <summary>Neighbours nearly always share a state, so their differences show the noise alone.</summary>
    public double Noise =>
        Math.Max(0.02, Values.Zip(Values.Skip(1), (a, b) => Math.Abs(a - b)).Order().ElementAtOrDefault(Values.Length / 2));
}
