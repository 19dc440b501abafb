using System.Globalization;
using System.Text.RegularExpressions;

namespace LossDsl.Tests.EndToEnd;

public partial class ModelSampleTests
{
    private const string Series = "data/series";

    [SharedTheory(Series)]
    [InlineData("2", "-341.8787")]
    [InlineData("3", "-328.5275")]
    public void RegimesReachesThePublishedEarthquakeFits(string states, string logLikelihood) =>
        Assert.Contains(
            $"log-likelihood {logLikelihood},",
            Command.Sample("Regimes", Repository.Shared($"{Series}/earthquakes.tsv"), "--poisson", "--states", states).Succeeded()
        );

    [SharedFact(Series)]
    public void ADearerMissTradesMissedRecessionsForFalseAlarms()
    {
        (int Missed, int False)[] rows =
        [
            .. Mistakes()
                .Matches(Command.Sample("Regimes", Repository.Shared($"{Series}/hamilton_gnp.tsv")).Succeeded())
                .Select(match =>
                    (
                        int.Parse(match.Groups[1].Value, CultureInfo.InvariantCulture),
                        int.Parse(match.Groups[2].Value, CultureInfo.InvariantCulture)
                    )
                ),
        ];
        Assert.Equal(3, rows.Length);
        Assert.True(rows[0].Missed > rows[2].Missed && rows[0].False < rows[2].False);
    }

    [Fact]
    public void RegimesReadsASpreadsheetsSeries()
    {
        using var scratch = new Scratch();
        string rows = string.Concat(
            Enumerable.Range(0, 30).Select(month => $"M{month};{(month is >= 10 and < 15 ? 1 : 8)},{month % 7}\r\n")
        );
        Assert.Contains(
            "M10 to M14\n",
            Command
                .Sample("Regimes", scratch.Write("sales.csv", "Sales in 2024;\r\n\r\nMonth;Sales\r\n" + rows, System.Text.Encoding.Unicode))
                .Succeeded()
        );
    }

    /// <summary>Each row is made from its number and its value. The first value is missing, and the others are about 3 or -2.</summary>
    [Theory]
    [InlineData("date,growth,note", "2024-0{0}-01,{1},month {0}", "")]
    [InlineData("date,growth,note", "2024-0{0}-01,{1},revised", "", "--column", "growth")]
    [InlineData("date;growth;note", "2024-0{0}-01;{2};see 1, 2 and {0}", "")]
    [InlineData("date,growth,note", "2024-0{0}-01,{1},\"late,\nby {0}\"", "")]
    [InlineData("date,region,growth", "2024-0{0}-01,North {0},{1}", "")]
    [InlineData("date,footnote,growth", "2024-0{0}-01,{0}{0},{1}", "")]
    [InlineData("year,month,growth", "2024,{0},{1}", "")]
    [InlineData(",date,growth", "{0},2024-0{0}-01,{1}", "")]
    [InlineData("Growth, 2024\nmonth\tgrowth\tnote", "May\t{1}\tas of 1 May", "")]
    [InlineData("year growth", "200{0} {2}", "NA")]
    [InlineData("growth", "{2}", "NA")]
    public void RegimesFindsTheValuesByTheWholeTable(string header, string row, string missing, params string[] options)
    {
        using var scratch = new Scratch();
        string[] values = [missing, "3.1", "2.9", "3.0", "-2.1", "-1.9", "-2.0", "3.2", "2.8"];
        var rows = values.Select((value, i) => string.Format(CultureInfo.InvariantCulture, row, i + 1, value, value.Replace('.', ',')));
        string file = scratch.Write("series.csv", string.Join('\n', rows.Prepend(header)));
        Assert.Matches(@"(?s)^growth: 9 values.*mean +-2\.0.*mean +3\.0", Command.Sample("Regimes", [file, .. options]).Succeeded());
    }

    [Theory]
    [InlineData("date,sales\n2024-01,n.d.\n2024-02,3\n2024-03,4\n", 1, "line 2: 'n.d.' in the column 'sales' is not a number")]
    [InlineData("year,note\n1990,1\n1991,2\n1992,1\n", 1, "no column holds the values")]
    [InlineData("year\n1990\n1991\n1992\n", 1, "no column of values beside 'year'")]
    [InlineData("year,count\n1990,3\n1991,#DIV/0!\n1992,8\n", 0, "line 3: the spreadsheet error #DIV/0! is taken as missing")]
    public void RegimesSaysWhatIsNotAValue(string text, int exitCode, string message)
    {
        using var scratch = new Scratch();
        Outcome outcome = Command.Sample("Regimes", scratch.Write("series.csv", text));
        Assert.Equal(exitCode, outcome.ExitCode);
        Assert.Contains(message, outcome.Errors);
    }

    [Theory]
    [InlineData("--covariates", "Tide,heat")]
    [InlineData("--covariate", "tide", "--covariate", "heat")]
    public void RegimesTakesCovariatesByNameAndPrintsStandardErrors(params string[] options)
    {
        using var scratch = new Scratch();
        Moving data = Moving.Draw(600, seed: 1);
        var rows = data.Y.Select((y, site) => Invariant($"{site};{data.Z[2 * site + 1]};{data.Z[2 * site]};{y}").Replace('.', ','));
        string output = Command
            .Sample("Regimes", [scratch.Write("moves.csv", string.Join('\n', rows.Prepend("day;heat;tide;speed"))), .. options])
            .Succeeded();
        Assert.StartsWith("speed: 600 values", output);
        foreach (var (name, truth) in new[] { ("tide on Low to High", 1), ("heat on High to Low", 0.8) })
        {
            double[] row =
            [
                .. Regex
                    .Match(output, name + @" +(\S+) +(\S+) ")
                    .Groups.Values.Skip(1)
                    .Select(cell => double.Parse(cell.Value, CultureInfo.InvariantCulture)),
            ];
            Assert.InRange(row[1], 0.1, 0.35);
            Assert.Equal(truth, row[0], tolerance: 3 * row[1]);
        }
    }

    [Theory]
    [InlineData("day,y,tide\n1,3,0.5\n2,4,\n3,8,1\n", "tide", "line 3", "'tide'")]
    [InlineData("day,y,tide\n1,3,0.5\n2,4,high\n3,8,1\n", "tide", "line 3", "'high'")]
    [InlineData("day;y;tide\n1;3;1,200\n2;4;900\n3;8;1\n", "tide", "line 2", "decimals or thousands")]
    [InlineData("day,y,tide\n1,3,0.5\n2,4,2\n3,8,1\n", "wind", "no column 'wind'", "day, y, tide")]
    [InlineData("y,tide\n3,0.5\n4,2\n8,1\n", "y,tide", "no column is left", "--column")]
    public void RegimesSaysWhatIsWrongWithACovariate(string text, string names, string place, string cause)
    {
        using var scratch = new Scratch();
        Outcome outcome = Command.Sample("Regimes", scratch.Write("series.csv", text), "--covariates", names);
        Assert.Equal(1, outcome.ExitCode);
        Assert.All((string[])[place, cause], part => Assert.Contains(part, outcome.Errors));
    }

    [Fact]
    public void AModelFromAnotherAssemblyIsFittedSavedAndDecoded()
    {
        string output = Command.Sample("CustomModel").Succeeded();
        Assert.Matches(@"Fitted slopes: 0\.(7[89]|8[0-2]) and -0\.(5[89]|6[0-2])", output);
        Assert.Contains("called from site 12.", output);
        Assert.Contains("Normal noise gives 4 segments.", output);
        Assert.Contains("Laplace noise gives 2 segments.", output);
    }

    [GeneratedRegex(@"(\d+) missed, (\d+) false alarms")]
    private static partial Regex Mistakes();
}
