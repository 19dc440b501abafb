using System.Globalization;
using System.Text.RegularExpressions;

namespace LossDsl.Tests.EndToEnd;

public partial class ClassifierSampleTests
{
    private const string Sequences = "data/sequences";

    [Fact]
    public void OnSimulatedPumpsTheDeclaredLossPaysLeastAndThePageStandsAlone()
    {
        using var scratch = new Scratch();
        string[] lines = Command.Sample("Classifier", "--page", scratch.In("page.html")).Succeeded().Split('\n');
        double Paid(string decoder) => Numbers(lines.Single(line => line.StartsWith(decoder, StringComparison.Ordinal)))[0];
        Assert.True(
            Paid("Declared loss") < Paid("Calibrated Viterbi")
                && Paid("Declared loss") < Paid("Viterbi")
                && Paid("Viterbi") < Paid("Argmax")
        );

        string page = File.ReadAllText(scratch.In("page.html"));
        Assert.Equal(4, page.Split("<svg").Length - 1);
        Assert.DoesNotMatch("http|src=|NaN", page);
    }

    /// <summary>
    /// The rivals' losses come with the data. Probabilities of 0 and 1 give a smoother tied paths, which pay differently.
    /// </summary>
    [SharedFact(Sequences, isSweep: true)]
    public void OnRealDataTheLossBeatsTheBetterRivalInEveryFieldAndItsExpectationIsHonest()
    {
        var rivals = File.ReadLines(Repository.Shared($"{Sequences}/rivals.tsv"))
            .Skip(1)
            .Select(line => line.Split('\t'))
            .ToLookup(row => row[0]);
        var means = new List<double>();
        foreach (var field in rivals)
        {
            double[][] row = Row(field.Key);
            double[] Published(string rival) => Numbers(string.Join(' ', field.Single(cells => cells[1] == rival)[2..]));
            Assert.Equal(Published("viterbi"), row[0], (a, b) => Math.Abs(a / b - 1) < 0.001);
            Assert.Equal(Published("smoother"), row[1], (a, b) => Math.Abs(a / b - 1) < 0.02);
            Assert.All(row[^1], honesty => Assert.InRange(honesty, 0.7, 1.4));
            means.Add(GeometricMean(row[3].Zip(Published("best"), (ours, best) => ours / best)));
        }

        Assert.Equal(7, means.Count);
        Assert.InRange(means.Max(), 0, 1);
        Assert.InRange(GeometricMean(means), 0, 0.93);
    }

    [SharedFact(Sequences, isSweep: true)]
    public void ATenthOfTheLabelsDoesNoWorseThanRivalsThatHaveTheSameTenth()
    {
        string[] fields =
        [
            .. File.ReadLines(Repository.Shared($"{Sequences}/rivals.tsv")).Skip(1).Select(line => line.Split('\t')[0]).Distinct(),
        ];
        Assert.InRange(GeometricMean(fields.SelectMany(field => Row(field, "--percent", "10")[4])), 0, 1.03);
    }

    [Theory]
    [InlineData("s1;up;0,9;0,1\ns1;sideways;0,5;0,5", "line 3: 'sideways' in the column 'truth' is not one of up, down")]
    [InlineData("s1;up;0,9;0,1\ns1;down;-2,5;0,5", "line 3: '-2,5' in the column 'up' is not a probability")]
    [InlineData("s1;up;0,9;0,1\ns2;up;1;0\ns1;up;1;0", "line 4: the sequence 's1' comes again")]
    public void ABadTableIsRefusedWithItsLine(string rows, string message)
    {
        using var scratch = new Scratch();
        string path = scratch.Write("scores.csv", "sequence;truth;up;down\n" + rows);
        Outcome outcome = Command.Sample("Classifier", path, path);
        Assert.Equal(1, outcome.ExitCode);
        Assert.Contains(message, outcome.Errors);
    }

    [Fact]
    public void StatesMayBeSpeltOtherwiseAndOtherColumnsAreLeftOut()
    {
        using var scratch = new Scratch();
        var random = new Random(1);
        var sites = Enumerable
            .Range(0, 300)
            .Select(site => (Site: site, IsQuiet: site / 20 % 2 == 0, Noise: random.Next(60) / 100m))
            .ToArray();
        string Table(string name, string header, Func<int, string> more) =>
            scratch.Write(
                name,
                header
                    + string.Concat(
                        from site in sites
                        let quiet = site.IsQuiet ? 1 - site.Noise : site.Noise
                        select Invariant($"\n{site.Site / 100},{(site.IsQuiet ? "quiet" : "loud")},{quiet},{1 - quiet}{more(site.Site)}")
                    )
            );
        string plain = Table("a.csv", "sequence,truth,Quiet,Loud", _ => ""),
            other = Table("a.other.csv", "sequence,truth,QUIET,LOUD,second,remarks", site => $",{site}{(site % 7 == 0 ? ",checked" : "")}");
        Assert.Equal(Command.Sample("Classifier", plain, plain).Succeeded(), Command.Sample("Classifier", plain, other).Succeeded());
    }

    /// <summary>The numbers in each cell of the yardstick's row for a field.</summary>
    private static double[][] Row(string field, params string[] options)
    {
        string path = Repository.Shared($"{Sequences}/{field}"),
            printed = Command.Sample("Classifier", [$"{path}.train.tsv.gz", $"{path}.test.tsv.gz", .. options]).Succeeded();
        return [.. printed.Split('\n')[^2].Split(" | ").Skip(1).Select(Numbers)];
    }

    private static double GeometricMean(IEnumerable<double> ratios) => Math.Exp(ratios.Average(ratio => Math.Log(ratio)));

    private static double[] Numbers(string text) =>
        [.. Number().Matches(text).Select(match => double.Parse(match.Value, CultureInfo.InvariantCulture))];

    [GeneratedRegex(@"[\d.]+")]
    private static partial Regex Number();
}
