using System.CommandLine;
using Regimes;

var file = new Argument<string>("file")
{
    Description = "A table with a header, or - for standard input. A column such as year or date, or else the first, labels the rows.",
};
var states = new Option<int>("--states") { Description = "The number of regimes.", DefaultValueFactory = _ => 2 }.AcceptOnlyFromAmong(
    "2",
    "3",
    "4"
);
var poisson = new Option<bool>("--poisson")
{
    Description = "The values are counts. Otherwise they are normal, with one standard deviation.",
};
var column = new Option<string>("--column")
{
    Description = "The column to fit. The default is the first that holds numbers and is not a label, a note or the truth.",
};
var truth = new Option<string>("--truth")
{
    Description = "A column that is 1 where the lowest regime is known to hold. The default is 'recession', if there is one.",
};
var covariates = new Option<string[]>("--covariates", "--covariate")
{
    Description = "Columns on which the chance of changing regime after a row depends, separated by commas.",
};
var command = new RootCommand("Fits regimes to a series, and decodes them with losses that find missing the lowest regime ever dearer.")
{
    file,
    states,
    poisson,
    column,
    truth,
    covariates,
};
command.SetAction(parsed =>
{
    try
    {
        TimeSeries series = SeriesFile.Read(
            parsed.GetRequiredValue(file),
            parsed.GetValue(column),
            parsed.GetValue(truth),
            parsed.GetValue(covariates) ?? [],
            parsed.GetValue(poisson)
        );
        return parsed.GetValue(states) switch
        {
            2 => Analysis.Run(series, TwoRegimes.Losses),
            3 => Analysis.Run(series, ThreeRegimes.Losses),
            _ => Analysis.Run(series, FourRegimes.Losses),
        };
    }
    catch (Exception error) when (error is InputException or ImpossibleDataException)
    {
        Console.Error.WriteLine(error.Message);
        return 1;
    }
});
return command.Parse(args).Invoke();
