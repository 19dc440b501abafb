using System.IO.Compression;
using System.Text;
using static LossDsl.Tests.EndToEnd.Cnloss;

namespace LossDsl.Tests.EndToEnd;

public sealed class CnlossInputTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void EveryFormOfTheSameProbesGivesTheTrueSegments()
    {
        string[] rows = Clean.TrimEnd('\n').Split('\n')[1..];
        using (var gzip = new GZipStream(File.Create(_scratch.In("zipped.tsv.gz")), CompressionMode.Compress))
            gzip.Write(Encoding.UTF8.GetBytes(Clean));

        string[] files =
        [
            _scratch.Write("clean.tsv", Clean),
            _scratch.In("zipped.tsv.gz"),
            _scratch.Write(
                "untidy.tsv",
                string.Join(
                    '\n',
                    [
                        "chromosome\tposition\tlog2ratio",
                        .. Enumerable.Reverse(rows),
                        "",
                        .. rows[..70],
                        "chr2\t15000\tNA",
                        "0\t0\t1.5",
                        "chr2\t25000",
                    ]
                )
            ),
            _scratch.Write(
                "excel.csv",
                "Ratios by chromosome and position;;\r\n;;\r\n"
                    + Table("Log2 Ratio;Chr;Position", p =>
                            Invariant($"{p.Log2};{p.Chromosome};{p.Position:N0}").Replace(',', '_').Replace('.', ',').Replace('_', '.')
                        )
                        .ReplaceLineEndings("\r\n"),
                Encoding.Unicode
            ),
            _scratch.Write(
                "quoted.csv",
                Table("\"\",\"note\",\"chrom\",\"pos\",\"lrr\"", p =>
                    Invariant($"\"1\",5\" away,\"{p.Chromosome}\",{p.Position:E2},{p.Log2}")
                ),
                Encoding.UTF8
            ),
            _scratch.Write("spaced.txt", Table("  chr   position  log2", p => Invariant($"{p.Chromosome, 6} {p.Position, 9} {p.Log2, 7}"))),
            _scratch.Write(
                "shifted.tsv",
                Table("chromosome\tposition\tlog2ratio", p => Invariant($"{p.Chromosome}\t{p.Position}\t{p.Log2 + 0.4:F3}"))
            ),
            _scratch.Write(
                "cnvkit.cnr",
                Table("chromosome\tstart\tend\tgene\tlog2\tdepth\tweight", p =>
                    Invariant($"{p.Chromosome}\t{p.Position - 1}\t{p.Position}\tA,B\t{p.Log2}\t30\t0.8")
                ) + "chr2\t14999\t15000\t-\t-20.1\t0\t0.3\n"
            ),
            _scratch.Write(
                "gatk.tsv",
                "@HD\tVN:1.6\n"
                    + Table("CONTIG\tSTART\tEND\tLINEAR_COPY_RATIO", p =>
                        Invariant($"{p.Chromosome}\t{p.Position}\t{p.Position}\t{2 * Math.Pow(2, p.Log2)}")
                    )
            ),
            _scratch.Write(
                "track.bedgraph",
                Table("track type=bedGraph", p => Invariant($"{p.Chromosome} {p.Position - 1} {p.Position} {p.Log2}"))
            ),
            _scratch.Write(
                "a.txt",
                Table("Name\tChr\tPosition\tpenn.GType\tpenn.Log R Ratio\tpenn.B Allele Freq", p =>
                    Invariant($"rs1\t{p.Chromosome}\t{p.Position}\tAB\t{p.Log2}\t0.5")
                )
            ),
            _scratch.Write(
                "b.txt",
                "[Header]\nNum SNPs\t400\n[Data]\n"
                    + Table("Sample ID\tSNP Name\tChr\tPosition\tX\tLog R Ratio", p =>
                        Invariant($"illumina\trs1\t{p.Chromosome}\t{p.Position}\t1.2\t{p.Log2}")
                    )
            ),
            _scratch.Write(
                "c.cn",
                Table("SNP\tChromosome\tPhysicalPosition\tband\twide1\twide2", p =>
                    Invariant($"rs1\t{p.Chromosome}\t{p.Position - 1}\tp21\t{p.Log2}\t{p.Log2}")
                )
            ),
        ];
        var samples = Parse(Call(files).Succeeded()).GroupBy(segment => segment.Sample).ToArray();

        Assert.Equal(
            "clean zipped untidy excel quoted spaced shifted cnvkit gatk track penn illumina wide1 wide2",
            string.Join(' ', samples.Select(sample => sample.Key))
        );
        Assert.All(samples, sample =>
        {
            Assert.Equal(
                [
                    ("chr2", 10_000, 500_000, 50, "neutral"),
                    ("chr2", 510_000, 1_000_000, 50, "gain"),
                    ("chr2", 1_010_000, 2_000_000, 100, "neutral"),
                    ("chr10", 10_000, 1_000_000, 100, "neutral"),
                    ("chr10", 1_010_000, 1_060_000, 6, "deletion"),
                    ("chr10", 1_070_000, 2_000_000, 94, "neutral"),
                ],
                sample.Select(segment => (segment.Chromosome, (int)segment.Start, (int)segment.End, segment.Probes, segment.Call))
            );
            Assert.Equal(samples[0].Select(segment => segment.Log2), sample.Select(segment => segment.Log2), (a, b) =>
                Math.Abs(a - b) < 2e-4
            );
        });
    }

    [Fact]
    public void EachBadFileGetsItsLineAndCauseAndTheOthersAreStillCalled()
    {
        using var whole = new MemoryStream();
        using (var gzip = new GZipStream(whole, CompressionMode.Compress))
            gzip.Write(Encoding.UTF8.GetBytes(Clean));

        File.WriteAllBytes(_scratch.In("cut.gz"), whole.ToArray()[..^200]);
        (string Path, string Cause)[] bad =
        [
            (_scratch.In("absent.tsv"), ": there is no such file"),
            (_scratch.In("cut.gz"), ": the compressed data are damaged or cut short"),
            (_scratch.Write("book.xlsx", "PK\u0003\u0004...."), ": this is a workbook"),
            (_scratch.Write("empty.tsv", ""), ": the file is empty"),
            (_scratch.Write("word.tsv", Clean + "chr2\t5\thigh\n"), ", line 402: 'high' in the column 'log2ratio' is not a number"),
            (_scratch.Write("locus.tsv", "target\tlog2\n1:5-9\thigh\n1:15-19\t0.1\n"), ", line 2: 'high' in the column 'log2' is not a number"),
            (
                _scratch.Write("focal.tsv", "chr\tstart\tend\tlog2\n1\t1\t3000000\t-0.9\n1\t9000001\t9120000\t0.6\n2\t1\t800000\t0.4\n"),
                ", line 1: the rows are up to 3 Mb long and uneven, so these are segments"
            ),
            (_scratch.Write("quote.csv", "chr,pos,log2\n1,5,0.1\n1,\"6,0.2\n1,7,0.3\n"), ", line 3: a quote opens"),
            (_scratch.Write("commas.csv", "chr,pos,log2\n1,5,0,1\n"), ", line 2: the row has 4 cells"),
            (_scratch.Write("nowhere.tsv", "chromosome\tlog2\n1\t0.1\n"), ", line 1: the header has no column of positions"),
            (
                _scratch.Write("counts.tsv", "CONTIG\tSTART\tEND\tCOUNT\n1\t1\t100\t523\n"),
                ", line 1: the column 'COUNT' holds raw read counts"
            ),
            (
                _scratch.Write("depth.bedgraph", "chr1\t0\t100\t523\nchr1\t100\t200\t498\n"),
                ", line 1: the values of depth are around 510, so they are raw read counts"
            ),
            (
                _scratch.Write("linear.tsv", "chr\tpos\tratio\n1\t5\t1.02\n1\t6\t0.97\n"),
                ", line 1: the values of linear are around 0.995, and the header does not say"
            ),
            (_scratch.Write("two.tsv", "chr\tpos\tlog2\tlrr\n1\t5\t0\t0\n"), ", line 1: both 'log2' and 'lrr'"),
            (_scratch.Write("long.tsv", "chr\tpos\tlog2\n" + new string('1', 3_000_000)), ", line 2: the line is longer than the limit"),
        ];
        Outcome outcome = Call([.. bad.Select(file => file.Path), _scratch.Write("good.tsv", Clean)]);

        Assert.Equal(1, outcome.ExitCode);
        Assert.All(bad, file => Assert.Contains(file.Path + file.Cause, outcome.Errors));
        Assert.Equal(["good"], Parse(outcome.Output).Select(segment => segment.Sample).Distinct());
    }

    [Fact]
    public void NamedColumnsAndScaleSettleWhatIsUnclear()
    {
        string file = _scratch.Write(
            "odd.csv",
            Table("who,scaffold,at,r1,r2", p => Invariant($"me,{p.Chromosome},{p.Position},0,{Math.Pow(2, p.Log2)}"))
        );
        Called[] called = Parse(
            Call(
                    file,
                    "--chromosome-column",
                    "scaffold",
                    "--position-column",
                    "at",
                    "--sample-column",
                    "who",
                    "--value-column",
                    "r2",
                    "--scale",
                    "linear"
                )
                .Succeeded()
        );
        Assert.Equal(
            [("me", "gain"), ("me", "deletion")],
            called.Where(segment => segment.Call != "neutral").Select(segment => (segment.Sample, segment.Call))
        );
    }

    [SweepFact]
    public void ACohortTooLargeForMemoryComesBackWholeFromItsTemporaryFile()
    {
        // 2.4 million values: sample k has a gain after probe 7000 + 3k.
        string header = "chr\tpos\t" + string.Join('\t', Enumerable.Range(1, 300).Select(sample => $"s{sample}"));
        var rows = Enumerable
            .Range(0, 8000)
            .Select(probe =>
                $"1\t{probe + 1}\t" + string.Join('\t', Enumerable.Range(1, 300).Select(sample => probe >= 7000 + 3 * sample ? 1 : 0))
            );
        Called[] gains =
        [
            .. Parse(Call(_scratch.Write("wide.tsv", string.Join('\n', rows.Prepend(header)))).Succeeded())
                .Where(segment => segment.Call == "gain"),
        ];
        Assert.Equal(
            Enumerable.Range(1, 300).Select(sample => ($"s{sample}", 7001L + 3 * sample, 8000L)),
            gains.Select(gain => (gain.Sample, gain.Start, gain.End))
        );
    }
}
