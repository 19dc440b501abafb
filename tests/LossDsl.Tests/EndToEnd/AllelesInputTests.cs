using System.IO.Compression;
using LossDsl.Benchmarks;
using MathNet.Numerics.Distributions;
using static LossDsl.Tests.EndToEnd.Cnloss;

namespace LossDsl.Tests.EndToEnd;

/// <summary>One simulated tumour, as each tool would write it.</summary>
public sealed class AllelesInputTests : IDisposable
{
    private static readonly SimulatedProbe[] Tumour = SimulatedTumour.Draw(Karyotype.Diploid, 0.6, 8000, seed: 6),
        Sequenced = SimulatedTumour.Draw(Karyotype.Diploid, 0.6, 8000, seed: 6, compression: 1);

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("chr\tpos\tlogR\tBAF", "{0}\t{1}\t{2}\t{3}", "t")]
    [InlineData("chrom,position,log2,tumour_baf,normal_baf", "{0},{1},{2},{3},{5}", "t")]
    [InlineData(
        "Name\tChr\tPosition\tNormal7.GType\tNormal7.Log R Ratio\tNormal7.B Allele Freq",
        "rs{1}\t{0}\t{1}\tAA\t{2}\t{3}",
        "Normal7"
    )]
    [InlineData(
        "[Header]\nGSGT Version\t2.0.4\nNum SNPs\t8000\n[Data]\nSNP Name\tSample ID\tChr\tPosition\tAllele1 - AB\tB Allele Freq\tLog R Ratio",
        "rs{1}\tP1\t{0}\t{1}\tA\t{3}\t{2}",
        "P1"
    )]
    public void ATableIsReadByItsHeader(string header, string row, string sample) => IsCalled(sample, Tumour, Table("t.txt", header, row));

    [Fact]
    public void EachSampleOfAWideTableGetsItsOwnFractions()
    {
        string file = Table(
            "t.txt",
            "Chr\tPosition\tA.Log R Ratio\tB.B Allele Freq\tB.Log R Ratio\tA.B Allele Freq",
            "{0}\t{1}\t{2}\t0\t{2}\t{3}"
        );
        Outcome outcome = Alleles(file);
        Assert.Equal(1, outcome.ExitCode);
        Assert.Contains("sample B has 0 heterozygous sites", outcome.Errors);
        Assert.InRange(AllelesTests.Right(outcome.Output, Tumour), 0.95, 1);
    }

    [Fact]
    public void AscatsTablesArePairedByTheirNamesAndGiveWhatOneTableGives()
    {
        const string Header = "\tChr\tPosition\tS1";
        string ratios = Table("Tumor_LogR.txt", Header, "SNP{1}\t{0}\t{1}\t{2}"),
            fractions = Table("Tumor_BAF.txt", Header, "SNP{1}\tchr{0}\t{1}\t{3}", [.. Enumerable.Reverse(Tumour)]),
            normals = Table("Germline_BAF.txt", Header, "SNP{1}\t{0}\t{1}\t{5}");
        Assert.Equal(
            Alleles(Table("S1.tsv", "chr\tpos\tlogR\tBAF", "{0}\t{1}\t{2}\t{3}")).Succeeded(),
            Alleles(fractions, ratios).Succeeded()
        );
        Assert.Equal(
            Alleles(Table("S1.tsv", "chr\tpos\tlogR\tBAF\tgermline_GT", "{0}\t{1}\t{2}\t{3}\t{4}")).Succeeded(),
            Alleles(ratios, "--baf", fractions, "--normal-baf", normals).Succeeded()
        );
    }

    /// <summary>The tumour has half as many reads again, and the reference allele maps more readily.</summary>
    [Fact]
    public void SnpPileupsCountsAreRead()
    {
        var random = new Random(1);
        string rows = string.Concat(
            Sequenced.Select(probe =>
            {
                int normal = random.Next(60, 140),
                    tumour = (int)(1.5 * normal * Math.Pow(2, probe.Log2));
                var (normalB, tumourB) = (
                    Binomial.Sample(random, Mapped(probe.Genotype / 2.0), normal),
                    Binomial.Sample(random, Mapped(probe.Fraction), tumour)
                );
                return $"{probe.Chromosome},{probe.Position},A,G,{normal - normalB},{normalB},0,0,{tumour - tumourB},{tumourB},1,0\n";
            })
        );
        using (var writer = new StreamWriter(new GZipStream(File.Create(_scratch.In("p.csv.gz")), CompressionLevel.Fastest)))
            writer.Write("Chromosome,Position,Ref,Alt,File1R,File1A,File1E,File1D,File2R,File2A,File2E,File2D\n" + rows);

        IsCalled("p", Sequenced, _scratch.In("p.csv.gz"));

        static double Mapped(double share) => 0.8 * share / (0.8 * share + 1 - share);
    }

    /// <summary>The ratios rise with the GC content, which is high on the last chromosomes.</summary>
    [Fact]
    public void SequenzasSeqzIsReadAndCorrectedForGc()
    {
        var random = new Random(1);
        string rows = string.Concat(
            Sequenced.Select(probe =>
            {
                int gc = random.Next(30, 60) + (probe.Chromosome > 16 ? 12 : 0);
                double ratio = 1.7 * Math.Pow(2, probe.Log2 + 0.03 * (gc - 45)),
                    minor = probe.Genotype == 1 ? Math.Min(probe.Fraction, 1 - probe.Fraction) : 0;
                return Invariant(
                        $"chr{probe.Chromosome}\t{probe.Position}\tA\t80\t{80 * ratio:F0}\t{ratio:F3}\t{1 - minor:F3}\t{minor:F3}\t"
                    )
                    + Invariant(
                        $"{(probe.Genotype == 1 ? "het" : "hom")}\t{gc}\t{80 * ratio:F0}\t{(probe.Genotype == 1 ? "AG" : "A")}\t.\t0\n"
                    );
            })
        );
        string header =
            "chromosome position base.ref depth.normal depth.tumor depth.ratio Af Bf zygosity.normal GC.percent good.reads AB.normal AB.tumor tumor.strand";
        IsCalled("s", Sequenced, _scratch.Write("s.seqz", header.Replace(' ', '\t') + "\n" + rows));
    }

    [Theory]
    [InlineData("chr\tpos\tlogR\tBAF", "{0}\t{1}\t{2}\t48.5", "line 2: '48.5' in the column 'BAF' is not a B-allele fraction from 0 to 1")]
    [InlineData("chr\tpos\tlogR\tBAF", "{0}\t{1}\t{2}\t-0.01", "'-0.01' in the column 'BAF'")]
    [InlineData("chr\tpos\tlogR\tBAF", "{0}\t{1}\t{2}\t1", "has 0 heterozygous sites on its autosomes, and at least 100 are needed")]
    [InlineData("chr\tpos\tlogR", "{0}\t{1}\t{2}", "no column holds B-allele fractions")]
    [InlineData("chr\tpos\tlogR\tnormal_BAF", "{0}\t{1}\t{2}\t{5}", "no column holds B-allele fractions")]
    [InlineData("chr\tpos\tlogR\tBAF\tmBAF", "{0}\t{1}\t{2}\t{3}\t{3}", "Choose with --baf-column")]
    [InlineData("chr\tpos\tlogR\tBAF\tnormal_genotype", "{0}\t{1}\t{2}\t{3}\t1", "'1' in the column 'normal_genotype' is not a genotype")]
    [InlineData("Chromosome,Position,Ref,Alt,File1R,File1A,File1E,File1D", "{0},{1},A,C,9,9,0,0", "the normal, and then the tumour")]
    public void ABadTableIsRefusedWithItsCause(string header, string row, string cause) => IsRefused(cause, Table("t.txt", header, row));

    [Fact]
    public void TablesThatDoNotMatchAreRefused()
    {
        const string Header = "Chr\tPosition\tS1\tS2",
            Fractions = "{0}\t{1}\t{3}\t{3}";
        string ratios = Table("logr.txt", Header, "{0}\t{1}\t{2}\t{2}");
        IsRefused("its probes do not match those of", ratios, Table("baf.txt", Header, Fractions, Tumour[1..]));
        IsRefused(
            "some have other chromosomes or positions",
            ratios,
            Table("baf.txt", Header, Fractions, [Tumour[0] with { Position = 7 }, .. Tumour[1..]])
        );
        IsRefused("its samples are S1, S3, but those of", ratios, Table("baf.txt", Header.Replace("S2", "S3"), Fractions));
        IsRefused("is not a B-allele fraction", ratios, "--baf", ratios);
    }

    [Fact]
    public void NoOutputReplacesAnInput()
    {
        string normals = Table("n.txt", "Chr\tPosition\tS1", "{0}\t{1}\t{5}");
        Outcome outcome = Alleles(
            Table("t.txt", "chr\tpos\tlogR\tBAF", "{0}\t{1}\t{2}\t{3}"),
            "--normal-baf",
            normals,
            "--solutions",
            normals
        );
        Assert.Equal(2, outcome.ExitCode);
        Assert.StartsWith("Chr\t", File.ReadAllText(normals));
    }

    private static void IsCalled(string sample, SimulatedProbe[] truth, string file)
    {
        string table = Alleles(file).Succeeded();
        Assert.Equal(sample, Column(table, "sample").Distinct().Single());
        Assert.InRange(AllelesTests.Right(table, truth), 0.95, 1);
        Assert.InRange(Number(Column(table, "purity")[0]), 0.53, 0.67);
    }

    private static void IsRefused(string cause, params string[] arguments)
    {
        Outcome outcome = Alleles(arguments);
        Assert.Equal((1, ""), (outcome.ExitCode, outcome.Output));
        Assert.Contains(cause, outcome.Errors);
    }

    /// <param name="row">A format of the chromosome, the position, the ratio, the fraction, and the normal's genotype and fraction.</param>
    private string Table(string name, string header, string row, SimulatedProbe[]? probes = null) =>
        _scratch.Write(
            name,
            string.Join(
                '\n',
                (probes ?? Tumour)
                    .Select(probe =>
                        string.Format(
                            System.Globalization.CultureInfo.InvariantCulture,
                            row,
                            probe.Chromosome,
                            probe.Position,
                            probe.Log2,
                            probe.Fraction,
                            $"{probe.Genotype / 2}/{(probe.Genotype + 1) / 2}",
                            probe.Genotype / 2.0
                        )
                    )
                    .Prepend(header)
            )
        );
}
