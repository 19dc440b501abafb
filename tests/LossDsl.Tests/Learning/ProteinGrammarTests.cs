using System.Globalization;
using System.IO.Compression;
using System.Text.RegularExpressions;

namespace LossDsl.Tests.Learning;

/// <summary>The worked example of docs/constraints.md, on real proteins.</summary>
public partial class ProteinGrammarTests
{
    private const string Data = "data/sequences/protein_tm";

    private enum Part
    {
        Inside,
        HelixOut,
        Outside,
        HelixIn,
        Signal,
    }

    [SharedFact(Data + ".test.tsv.gz")]
    public void ADeclaredGrammarLeavesNoViolation()
    {
        var (seen, labels, seenLengths) = Read("train");
        var (unseen, truth, lengths) = Read("test");
        Observations train = new(seen) { Lengths = seenLengths },
            test = new(unseen) { Lengths = lengths };
        var model = Topology.Calibrate(train, labels).Model;
        var free = Measure(new FreeLoss().Decode(Free.Calibrate(train, labels).Model, test));
        var cycle = Measure(new CycleLoss().Decode(model, test));
        var whole = Measure(new TopologyLoss().Decode(model, test));
        MatchCollection quoted = QuotedRow().Matches(File.ReadAllText(Repository.In("docs/real-data.md")));
        Assert.Equal((285, 3), (lengths.Length, quoted.Count));

        // The last digits of a calibration depend on the processor.
        foreach (var (row, (violations, paid)) in quoted.Zip([free, cycle, whole]))
        {
            Assert.InRange(violations - int.Parse(row.Groups[1].Value, CultureInfo.InvariantCulture), -3, 3);
            Assert.InRange(paid / double.Parse(row.Groups[2].Value, CultureInfo.InvariantCulture), 0.997, 1.003);
        }

        Assert.Equal(0, whole.Violations);

        (int Violations, double Paid) Measure(Report<Part> report)
        {
            string all = string.Concat(report.States.Select(part => "iHohs"[(int)part]));
            return (
                lengths.Where((length, i) => !Legal().IsMatch(all.AsSpan(lengths[..i].Sum(), length))).Count(),
                new FreeLoss().RealizedLoss(truth, report.States, lengths).Total
            );
        }
    }

    [SharedFact(Data + ".test.tsv.gz")]
    public void RoundingInTheScoresHardlyMovesACalibration()
    {
        var (seen, labels, seenLengths) = Read("train");
        var (unseen, truth, lengths) = Read("test");
        Assert.InRange(Paid(1 - 1e-12) / Paid(1), 0.997, 1.003);

        double Paid(double factor)
        {
            var model = Topology.Calibrate(new([.. seen.Select(score => score * factor)]) { Lengths = seenLengths }, labels).Model;
            return new TopologyLoss().Assess(model.Posterior(new(unseen) { Lengths = lengths }), truth).Realized.Total;
        }
    }

    private static (double[] Scores, Part[] Labels, int[] Lengths) Read(string half)
    {
        using var reader = new StreamReader(
            new GZipStream(File.OpenRead(Repository.Shared($"{Data}.{half}.tsv.gz")), CompressionMode.Decompress)
        );
        string[][] rows = [.. reader.ReadToEnd().Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => line.Split('\t'))];
        int[] lengths = [.. rows.Skip(1).CountBy(row => row[0]).Select(count => count.Value)];
        double[] scores = [.. rows.Skip(1).SelectMany(row => row[2..]).Select(cell => double.Parse(cell, CultureInfo.InvariantCulture))];
        return (scores, [.. rows.Skip(1).Select(row => (Part)(rows[0].IndexOf(row[1]) - 2))], lengths);
    }

    [GeneratedRegex("^((s*o+)(h{5,40}i+H{5,40}o+)*(h{5,40}i+)?|i+(H{5,40}o+h{5,40}i+)*(H{5,40}o+)?)$")]
    private static partial Regex Legal();

    [GeneratedRegex(@"\| \**(\d+)\** \| (\d+,\d{3}) \|")]
    private static partial Regex QuotedRow();

    [StateSpace<Part>]
    private sealed partial class Free;

    [MarkovLoss<Free>]
    private sealed partial class FreeLoss;

    [StateSpace<Part>]
    [Allow(From = Part.Inside, To = Part.HelixOut), Allow(From = Part.HelixOut, To = Part.Outside)]
    [Allow(From = Part.Outside, To = Part.HelixIn), Allow(From = Part.HelixIn, To = Part.Inside)]
    [Allow(From = Part.Signal, To = Part.Outside)]
    [ForbidStart(Part.HelixOut), ForbidStart(Part.HelixIn)]
    [ForbidEnd(Part.HelixOut), ForbidEnd(Part.HelixIn), ForbidEnd(Part.Signal)]
    private sealed partial class Topology;

    [MarkovLoss<Topology>]
    private sealed partial class CycleLoss;

    [MarkovLoss<Topology>]
    [SegmentLength(Min = 5, Max = 40, State = Part.HelixOut), SegmentLength(Min = 5, Max = 40, State = Part.HelixIn)]
    private sealed partial class TopologyLoss;
}
