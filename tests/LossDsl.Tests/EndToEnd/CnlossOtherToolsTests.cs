using static LossDsl.Tests.EndToEnd.Cnloss;

namespace LossDsl.Tests.EndToEnd;

/// <summary>Simulated files in other tools' formats, whose true events are known.</summary>
public class CnlossOtherToolsTests
{
    private static readonly string Folder = Repository.In("tests/LossDsl.Tests/EndToEnd/Probes");

    private static readonly Lazy<Outcome> Defaults = new(() => Call([.. Directory.GetFiles(Folder).Order(StringComparer.Ordinal)]));

    [Theory]
    [InlineData("homdel_zero_depth", 400, "deletion chr2:2000001-2145150")]
    [InlineData("normal_female", 350, "")]
    [InlineData("centromere_500kb", 452, "gain 1:100000001-121000000, gain 1:143000001-170000000")]
    [InlineData("freec_ratio", 660, "loss 2:2500001-7450001, gain 3:7500001-12450001")]
    [InlineData("S1_2", 500, "deletion 1:10000001-11200000")]
    [InlineData("affy_dat_header", 40, "")]
    [InlineData("facets_jointseg", 240, "loss 2:1-590001")]
    [InlineData("T1", 200, "")]
    [InlineData("P1.correctedDepth", 100, "")]
    [InlineData("r_rownames", 100, "gain 1:71000-100000")]
    [InlineData("varscan", 40, "")]
    [InlineData("S1", 40, "")]
    [InlineData("locus_column", 40, "")]
    public void WithNoOptionsEachSampleHasItsTrueEvents(string sample, int probes, string events)
    {
        Called[] called = Of(sample);
        Assert.Equal((probes, events), (called.Sum(segment => segment.Probes), Events(called)));
    }

    [Fact]
    public void NoColumnBecomesAPhantomSampleAndNoNamesMerge() =>
        Assert.Equal(
            "P1.correctedDepth|affy_dat_header|affy_snp6_spaces|agilent_log10|amp_two_levels|centromere_500kb|facets_jointseg|freec_ratio|"
                + "homdel_zero_depth|T1|locus_column|normal_female|one_chrom_mostly_lost|purity30|S1|S1_2|say \"hi\"|a b|a b_2|r_rownames|"
                + "three_exon_loss|varscan",
            string.Join('|', Parse(Defaults.Value.Output).Select(segment => segment.Sample).Distinct())
        );

    [Theory]
    [InlineData(@"cnloss: .*mosdepth_0.1x.regions.bed, line 1: .*hardly ever negative.*--scale linear")]
    [InlineData(@"cnloss: .*antitargetcoverage.cnn, line 1: .*not normalised")]
    [InlineData(@"cnloss: .*segments_log2.tsv, line 1: .*these are segments")]
    [InlineData(@"warning: .*agilent_log10.txt: .*--scale log10")]
    [InlineData(@"warning: one_chrom_mostly_lost: .*-1.00.*--baseline 0")]
    [InlineData(@"note: purity30: .* 7:1-110000000 at \+0.20, 13:1-110000000 at -0.23\. .*--purity")]
    [InlineData(@"note: .*freec_ratio.txt: read as Control-FREEC ratios, with 'Ratio' as linear ratios and positions from 1\.")]
    [InlineData(@"note: .*varscan.called: read as VarScan, with 'adjusted_log_ratio' as log2")]
    public void WhatIsInDoubtIsSaid(string message) => Assert.Matches(message, Defaults.Value.Errors);

    [Theory]
    [InlineData("three_exon_loss.cnr --loss screening", "loss chr2:2000001-2010150")]
    [InlineData("purity30.tsv --thresholds -0.15,0.15", "gain 7:1-110000000, loss 13:1-110000000")]
    [InlineData("one_chrom_mostly_lost.tsv --baseline 0", "loss 13:10100000-40000000")]
    [InlineData("agilent_log10.txt --scale log10", "loss chr2:1-3950060, gain chr3:1-3950060")]
    [InlineData("mosdepth_0.1x.regions.bed --scale linear", "loss chr2:1-50000000, gain chr3:1-50000000")]
    [InlineData("normal_female.tsv --sex none", "deletion Y:1-50000000")]
    public void TheOptionThatIsOfferedWorks(string arguments, string events)
    {
        string[] words = arguments.Split(' ');
        Assert.Equal(events, Events(Parse(Call([Path.Combine(Folder, words[0]), .. words[1..]]).Succeeded())));
    }

    [Fact]
    public void APurityGivesWholeCopies()
    {
        string[] rows = Call(Path.Combine(Folder, "purity30.tsv"), "--purity", "0.3").Succeeded().TrimEnd().Split('\n');
        Assert.Equal(
            ["chromosome call copies", "1 neutral 2", "2 neutral 2", "3 neutral 2", "7 gain 3", "13 loss 1"],
            rows.Select(row => row.Split('\t')).Select(cells => $"{cells[1]} {cells[6]} {cells[8]}")
        );
    }

    [Fact]
    public void AmplificationsKeepTheirLevels() =>
        Assert.Equal([0, 3, 6, 0], Of("amp_two_levels").Select(segment => segment.Log2), (a, b) => Math.Abs(a - b) < 0.05);

    [Fact]
    public void ASpaceInATabbedHeaderShiftsNoColumn()
    {
        Called loss = Assert.Single(Of("affy_snp6_spaces"), segment => segment.Call != "neutral");
        Assert.Equal(("loss", 700_000), (loss.Call, loss.End));
        Assert.InRange(loss.Start, 400_000, 420_000);
    }

    private static Called[] Of(string sample) => [.. Parse(Defaults.Value.Output).Where(segment => segment.Sample == sample)];
}
