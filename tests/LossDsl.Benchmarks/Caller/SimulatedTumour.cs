using MathNet.Numerics.Distributions;

namespace LossDsl.Benchmarks;

public enum Karyotype
{
    Normal,
    Hypodiploid,
    Diploid,
    Triploid,
    Tetraploid,
}

/// <param name="Fraction">Of the B allele.</param>
/// <param name="Genotype">The normal's: how many B alleles it has.</param>
internal readonly record struct SimulatedProbe(
    int Chromosome,
    int Position,
    double Log2,
    double Fraction,
    int Genotype,
    int Major,
    int Minor
);

/// <summary>
/// A seeded tumour on a SNP array. Its genome gains and loses pieces of either parent's chromosomes, before and after any doubling. Its
/// ratios are compressed, and have Student-t noise and waves that are tens of megabases long.
/// </summary>
internal static class SimulatedTumour
{
    private const int Chromosomes = 22;

    public static SimulatedProbe[] Draw(
        Karyotype karyotype,
        double purity,
        int probes,
        int seed,
        double compression = 0.6,
        double waves = 0.06
    )
    {
        var random = new Random(seed);
        int[] megabases = [.. Enumerable.Range(0, Chromosomes).Select(chromosome => 245 - 9 * chromosome)];
        int[][][] copies = Genome(karyotype, megabases, random);
        double spacing = megabases.Sum() * 1e6 / probes,
            mean = 2 * (1 - purity) + purity * Ploidy(copies);
        var drawn = new List<SimulatedProbe>();
        for (int chromosome = 0; chromosome < Chromosomes; chromosome++)
        {
            var (phase, period) = (Math.Tau * random.NextDouble(), 20e6 + 60e6 * random.NextDouble());
            for (double at = spacing; at < megabases[chromosome] * 1e6; at += spacing)
            {
                var (first, second) = (copies[chromosome][0][(int)(at / 1e6)], copies[chromosome][1][(int)(at / 1e6)]);
                double a = purity * first + 1 - purity,
                    amount = Math.Max(0.1, a + purity * second + 1 - purity),
                    wave = waves * (Math.Sin(Math.Tau * at / period + phase) + Math.Sin(at / 1.3e6) / 2);
                int genotype = random.NextDouble() < 0.3 ? 1 : 2 * random.Next(2);
                double fraction =
                    genotype == 1
                        ? Normal.Sample(random, random.Next(2) == 0 ? a / amount : 1 - a / amount, 0.04)
                        : Normal.Sample(random, genotype / 2, 0.015);
                drawn.Add(
                    new(
                        chromosome + 1,
                        (int)at,
                        Math.Round(StudentT.Sample(random, compression * Math.Log2(amount / mean) + wave, 0.16, 5), 3),
                        Math.Round(Math.Clamp(fraction, 0, 1), 3),
                        genotype,
                        Math.Max(first, second),
                        Math.Min(first, second)
                    )
                );
            }
        }

        return [.. drawn];
    }

    public static void Write(string path, SimulatedProbe[] probes) =>
        File.WriteAllLines(
            path,
            probes
                .Select(probe =>
                    FormattableString.Invariant(
                        $"chr{probe.Chromosome}\t{probe.Position}\t{probe.Log2}\t{probe.Fraction}\t{"AABB".Substring(probe.Genotype, 2)}"
                    )
                )
                .Prepend("chromosome\tposition\tlog2ratio\tbaf\tnormal_genotype")
        );

    private static double Ploidy(int[][][] copies) => 2 * copies.SelectMany(parents => parents).SelectMany(parent => parent).Average();

    /// <summary>By chromosome, parent and megabase.</summary>
    private static int[][][] Genome(Karyotype karyotype, int[] megabases, Random random)
    {
        int[][][] copies =
        [
            .. megabases.Select(length => new[] { Enumerable.Repeat(1, length).ToArray(), Enumerable.Repeat(1, length).ToArray() }),
        ];
        for (int early = 0; early < 10 && karyotype != Karyotype.Normal; early++)
            Change(lossShare: 0.65);

        if (karyotype is Karyotype.Triploid or Karyotype.Tetraploid)
            copies = [.. copies.Select(parents => parents.Select(parent => parent.Select(count => 2 * count).ToArray()).ToArray())];

        for (int late = 0; late < 12 && karyotype != Karyotype.Normal; late++)
            Change(lossShare: 0.5);

        while (
            Ploidy(copies)
            > karyotype switch
            {
                Karyotype.Triploid => 3.1,
                Karyotype.Hypodiploid => 1.55,
                _ => 9,
            }
        )
        {
            Change(lossShare: 1);
        }

        return copies;

        // A whole chromosome, an end of one or a piece. No cell survives losing the last copy of so much.
        void Change(double lossShare)
        {
            var (parents, parent, step) = (copies[random.Next(Chromosomes)], random.Next(2), random.NextDouble() < lossShare ? -1 : 1);
            int length = parents[0].Length,
                start = random.Next(2) * random.Next(length - 10),
                end = random.Next(2) == 0 ? length : random.Next(start + 10, length + 1);
            for (int at = start; at < end; at++)
                parents[parent][at] += parents[parent][at] > 0 && parents[0][at] + parents[1][at] + step is >= 1 and <= 6 ? step : 0;
        }
    }
}
