using MathNet.Numerics.Distributions;

namespace LossDsl.Benchmarks;

/// <summary>A seeded tumour as a text file: 22 chromosomes with a centromere each, broad and focal changes, and Student-t noise.</summary>
internal static class SimulatedGenome
{
    public static void Write(string path, int probes)
    {
        var random = new Random(1);
        double[] broad = [0, 0, 0, 0, 0, 0, -0.45, -0.45, 0.32, 0.32, 0.6],
            focal = [-3.5, -0.9, -0.5, 0.5, 1, 2.2];
        int[] megabases = [.. Enumerable.Range(0, 22).Select(chromosome => 245 - 9 * chromosome)];
        long spacing = (megabases.Sum() - 22 * 5) * 1_000_000L / probes;
        using var writer = new StreamWriter(path);
        writer.Write("chromosome\tposition\tlog2ratio\n");
        for (int chromosome = 0, written = 0; chromosome < 22; chromosome++)
        {
            long length = (megabases[chromosome] - 5) * 1_000_000L,
                broadEnd = 0,
                focalEnd = 0;
            double level = 0,
                focalLevel = 0;
            for (long at = spacing; written < probes && (at < length || chromosome == 21); at += spacing, written++)
            {
                if (at >= broadEnd)
                    (level, broadEnd) = (broad[random.Next(broad.Length)], at + random.Next(10, 150) * 1_000_000L);

                if (random.NextDouble() < spacing / 100e6)
                    (focalLevel, focalEnd) = (focal[random.Next(focal.Length)], at + random.Next(40, 1500) * 1000L);

                writer.Write(
                    $"chr{chromosome + 1}\t{at + (at > 0.4 * length ? 5_000_000 : 0)}\t{StudentT.Sample(random, at < focalEnd ? focalLevel : level, 0.17, 4):F4}\n"
                );
            }
        }
    }
}
