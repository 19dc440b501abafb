using LossDsl.Benchmarks;
using Xunit.Abstractions;
using static LossDsl.Tests.EndToEnd.Cnloss;

namespace LossDsl.Tests.EndToEnd;

/// <summary>What cnloss alleles finds in simulated tumours.</summary>
public sealed class AllelesTests(ITestOutputHelper log) : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    /// <summary>The share of the probes whose segment has both their copies.</summary>
    internal static double Right(string table, SimulatedProbe[] probes)
    {
        string[][] rows = [.. table.TrimEnd('\n').Split('\n').Skip(1).Select(line => line.Split('\t'))];
        var byChromosome = probes.ToLookup(probe => $"{probe.Chromosome}");
        return rows.Sum(row =>
                byChromosome[row[1].Replace("chr", "")]
                    .Count(probe =>
                        probe.Position >= Number(row[2])
                        && probe.Position <= Number(row[3])
                        && ($"{probe.Major}", $"{probe.Minor}") == (row[6], row[7])
                    )
            ) / (double)probes.Length;
    }

    [Theory]
    [InlineData(Karyotype.Hypodiploid)]
    [InlineData(Karyotype.Triploid)]
    [InlineData(Karyotype.Tetraploid)]
    public void TheTrueSolutionIsChosenOrListedDespiteLongWaves(Karyotype karyotype)
    {
        var truths = new Dictionary<string, (double Purity, double Ploidy)>();
        for (int seed = 0; seed < 10; seed++)
        {
            SimulatedProbe[] probes = SimulatedTumour.Draw(karyotype, 0.3 + 0.07 * seed, 15_000, seed);
            SimulatedTumour.Write(_scratch.In($"t{seed}"), probes);
            truths.Add($"t{seed}", (0.3 + 0.07 * seed, probes.Average(probe => probe.Major + probe.Minor)));
        }

        string table = Alleles([.. truths.Keys.Select(_scratch.In), "-o", _scratch.In("calls"), "--solutions", "-"]).Succeeded();
        string[][] right =
        [
            .. table
                .TrimEnd('\n')
                .Split('\n')
                .Skip(1)
                .Select(line => line.Split('\t'))
                .Where(row =>
                    row[1] != "NA"
                    && Math.Abs(Number(row[1]) - truths[row[0]].Purity) <= 0.1
                    && Math.Abs(Number(row[2]) - truths[row[0]].Ploidy) <= 0.3
                ),
        ];
        var (listed, chosen) = (right.DistinctBy(row => row[0]).Count(), right.Count(row => row[4] == "yes"));
        log.WriteLine($"{karyotype}: chosen in {chosen} of 10, and listed in {listed}.");
        Assert.InRange(listed, 9, 10);
        Assert.InRange(chosen, 7, 10);
    }

    [Fact]
    public void CopiesAreCalledAndTheReportShowsThem()
    {
        SimulatedProbe[] probes = SimulatedTumour.Draw(Karyotype.Triploid, 0.6, 15_000, seed: 1);
        string table = Alleles(Saved("a&b.tsv", probes), "--report", _scratch.In("{sample}.html")).Succeeded();
        Assert.StartsWith("sample\tchromosome\tstart\tend\tprobes\tlog2\tmajor\tminor\tconfidence\tpurity\tploidy\na&b\tchr1\t", table);
        Assert.InRange(Right(table, probes), 0.97, 1);
        Assert.InRange(Number(Column(table, "purity")[0]), 0.53, 0.67);
        Assert.Equal(probes.Average(probe => probe.Major + probe.Minor), Number(Column(table, "ploidy")[0]), 0.05);

        string page = File.ReadAllText(_scratch.In("a%26b.html"));
        Assert.Contains("<h1>a&amp;b</h1>", page);
        Assert.Equal(Column(table, "major").Length, page.AsSpan().Count("copies, confidence"));
        Assert.DoesNotContain("NaN", page);
    }

    [Fact]
    public void AShortHomozygousDeletionIsFound()
    {
        SimulatedProbe[] probes = SimulatedTumour.Draw(Karyotype.Diploid, 0.7, 15_000, seed: 2);
        for (int i = 5000; i < 5008; i++)
            probes[i] = probes[i] with { Log2 = -1.05 + 0.1 * Math.Sin(i), Fraction = probes[i].Genotype / 2.0 };

        string table = Alleles(Saved("t", probes)).Succeeded();
        int row = Assert.Single(Column(table, "major").Index(), found => found.Item == "0").Index;
        Assert.InRange(Number(Column(table, "start")[row]), probes[4998].Position, probes[5001].Position);
    }

    [Theory]
    [InlineData(0.06)]
    [InlineData(0)]
    public void ASampleWithNoAberrationGetsNoPurity(double waves)
    {
        Outcome outcome = Alleles(Saved("n", SimulatedTumour.Draw(Karyotype.Normal, 0, 15_000, seed: 3, waves: waves)));
        Assert.Equal(("NA", "2.00"), (Column(outcome.Succeeded(), "purity").Distinct().Single(), Column(outcome.Output, "ploidy")[0]));
        Assert.Equal(22, Column(outcome.Output, "major").Length);
        Assert.Contains("no aberration", outcome.Errors);
    }

    /// <summary>Twice the copies in p / (2 - p) of the cells give exactly the same data.</summary>
    [Theory]
    [InlineData("--ploidy", "3.1")]
    [InlineData("--purity", "0.46")]
    public void AGivenPurityOrPloidyChoosesAGenomesDouble(string option, string value)
    {
        SimulatedProbe[] probes = SimulatedTumour.Draw(Karyotype.Hypodiploid, 0.6, 15_000, seed: 4);
        string table = Alleles(Saved("t", probes), option, value).Succeeded();
        Assert.InRange(Right(table, [.. probes.Select(probe => probe with { Major = 2 * probe.Major, Minor = 2 * probe.Minor })]), 0.95, 1);
        Assert.Equal(Number(value), Number(Column(table, option[2..])[0]), option == "--purity" ? 0 : 0.2);
    }

    [Fact]
    public void AGivenPloidyThatTheSegmentsDoNotHaveIsNotPassedOver()
    {
        string tumour = Saved("t", SimulatedTumour.Draw(Karyotype.Triploid, 0.9, 15_000, seed: 4));
        var warned = new HashSet<bool>();
        foreach (string given in (string[])["2", "2.5", "3.1", "4", "6"])
        {
            Outcome run = Alleles(tumour, "--ploidy", given);
            bool isOff = Math.Abs(Number(Column(run.Succeeded(), "ploidy")[0]) - Number(given)) > 0.3;
            Assert.Equal(isOff, run.Errors.Contains($"so --ploidy {given} does not fit", StringComparison.Ordinal));
            warned.Add(isOff);
        }

        Assert.Equal(2, warned.Count);

        Outcome normal = Alleles(Saved("n", SimulatedTumour.Draw(Karyotype.Normal, 1, 15_000, seed: 4)), "--ploidy", "3");
        Assert.Equal((1, ""), (normal.ExitCode, normal.Output));
        Assert.Contains("no tumour with a ploidy of 3 fits it", normal.Errors);
    }

    [Fact]
    public void AnAmplificationBeyondTheStatesIsNamed()
    {
        SimulatedProbe[] probes = SimulatedTumour.Draw(Karyotype.Diploid, 0.7, 15_000, seed: 5);
        for (int i = 100; i < 160; i++)
            probes[i] = probes[i] with { Log2 = 3 };

        Assert.Matches(
            $"more than 6 copies.*: (chr)?1:{probes[100].Position}-{probes[159].Position}\\.",
            Alleles(Saved("t", probes)).Errors
        );
    }

    [Fact]
    public void OnlyATumourWithMoreThanSixCopiesSomewhereIsSaidToHaveThem()
    {
        foreach (int seed in Enumerable.Range(1, 6))
        {
            SimulatedProbe[] probes = SimulatedTumour.Draw(Karyotype.Triploid, 0.9, 15_000, seed);
            Assert.Equal(probes.Any(probe => probe.Major + probe.Minor > 6), Alleles(Saved("t", probes)).Errors.Contains("more than 6"));
        }
    }

    [Fact]
    public void AMansXIsLeftOutAndAWomansIsCalled()
    {
        SimulatedProbe[] probes = SimulatedTumour.Draw(Karyotype.Diploid, 0.7, 15_000, seed: 5);
        foreach (bool isMan in (bool[])[true, false])
        {
            string file = Saved(
                "t",
                [.. probes.Select(probe => isMan && probe.Chromosome == 8 ? probe with { Genotype = 0, Fraction = 0 } : probe)]
            );
            File.WriteAllText(file, File.ReadAllText(file).Replace("chr8\t", "chrX\t").Replace("chr22\t", "chrY\t"));
            Outcome outcome = Alleles(file);
            Assert.Equal((!isMan, false), (Column(outcome.Succeeded(), "chromosome").Contains("chrX"), outcome.Output.Contains("chrY")));
            Assert.Contains(isMan ? "chrX and chrY are left out" : "chrY is left out", outcome.Errors);
        }
    }

    private string Saved(string name, SimulatedProbe[] probes)
    {
        SimulatedTumour.Write(_scratch.In(name), probes);
        return _scratch.In(name);
    }
}
