extern alias cnloss;

using System.Globalization;
using System.Text;
using MathNet.Numerics.Distributions;

namespace LossDsl.Tests.EndToEnd;

internal sealed record Called(string Sample, string Chromosome, long Start, long End, int Probes, double Log2, string Call);

internal static class Cnloss
{
    /// <summary>
    /// Two chromosomes of 200 probes, 10 kb apart. chr2 has a gain from 510 kb to 1 Mb, and chr10 a deletion from 1.01 to 1.06 Mb.
    /// </summary>
    public static (string Chromosome, int Position, double Log2)[] Probes { get; } = Simulate();

    public static string Clean =>
        Table("chromosome\tposition\tlog2ratio", probe => Invariant($"{probe.Chromosome}\t{probe.Position}\t{probe.Log2}"));

    public static string Table(string header, Func<(string Chromosome, int Position, double Log2), string> row) =>
        string.Join('\n', Probes.Select(row).Prepend(header)) + "\n";

    public static Outcome Call(params string[] arguments) => Run(["call", .. arguments]);

    public static Outcome Alleles(params string[] arguments) => Run(["alleles", .. arguments]);

    /// <summary>A file made to show one fault.</summary>
    public static string Fault(string name) => Repository.In($"tests/LossDsl.Tests/EndToEnd/Faults/{name}");

    public static Called[] Parse(string tsv)
    {
        Assert.StartsWith("sample\tchromosome\tstart\tend\tprobes\tlog2\tcall\tconfidence\n", tsv);
        return
        [
            .. tsv.TrimEnd('\n')
                .Split('\n')
                .Skip(1)
                .Select(line => line.Split('\t'))
                .Select(cells => new Called(
                    cells[0],
                    cells[1],
                    (long)Number(cells[2]),
                    (long)Number(cells[3]),
                    (int)Number(cells[4]),
                    Number(cells[5]),
                    cells[6]
                )),
        ];
    }

    public static string Events(IEnumerable<Called> called) =>
        string.Join(
            ", ",
            called.Where(found => found.Call != "neutral").Select(found => $"{found.Call} {found.Chromosome}:{found.Start}-{found.End}")
        );

    /// <summary>One column of a table, by its heading.</summary>
    public static string[] Column(string tsv, string heading)
    {
        string[][] rows = [.. tsv.TrimEnd('\n').Split('\n').Select(line => line.Split('\t'))];
        return [.. rows.Skip(1).Select(cells => cells[Array.IndexOf(rows[0], heading)])];
    }

    /// <summary>Chromosomes numbered from 1 with evenly spaced probes. A probe's level is given by its chromosome and its index.</summary>
    public static string Genome(int chromosomes, int probes, int spacing, Func<int, int, double> level, int seed = 1, double noise = 0.1)
    {
        var random = new Random(seed);
        return "chr\tpos\tlog2\n"
            + string.Concat(
                from chromosome in Enumerable.Range(1, chromosomes)
                from i in Enumerable.Range(0, probes)
                select Invariant($"{chromosome}\t{spacing * (i + 1)}\t{Normal.Sample(random, level(chromosome, i), noise):F3}\n")
            );
    }

    public static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    /// <summary>A new process spends a second in the JIT, so only a thorough run starts one for each command line.</summary>
    private static Outcome Run(string[] arguments)
    {
        if (Sweeps.AreOn)
            return Command.Sample("CopyNumber", arguments);

        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        using var output = new MemoryStream();
        using var errors = new StringWriter(CultureInfo.InvariantCulture);
        int exitCode = cnloss::CopyNumber.CommandLine.Run(arguments, new(output, TextWriter.Synchronized(errors)));
        return new(exitCode, Encoding.UTF8.GetString(output.ToArray()), errors.ToString());
    }

    private static (string, int, double)[] Simulate()
    {
        var random = new Random(1);
        return
        [
            .. Enumerable
                .Range(0, 400)
                .Select(i =>
                    (
                        i < 200 ? "chr2" : "chr10",
                        10_000 * (i % 200 + 1),
                        Math.Round(
                            Normal.Sample(
                                random,
                                i is >= 50 and < 100 ? 0.55
                                    : i is >= 300 and < 306 ? -4
                                    : 0,
                                0.08
                            ),
                            3
                        )
                    )
                ),
        ];
    }
}
