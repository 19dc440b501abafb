using System.CommandLine;
using CopyNumber;

var root = new RootCommand("Calls DNA copy number from log ratios and allele fractions, with a loss that you choose.")
{
    new CallCommand(),
    new AllelesCommand(),
};
ParseResult parsed = root.Parse(args);
if (parsed.Errors.Count == 0 || args.Length == 0)
    return parsed.Invoke();

// The library would print its help to standard output, which may be the user's table.
foreach (var error in parsed.Errors)
    Console.Error.WriteLine($"cnloss: {error.Message}");

Console.Error.WriteLine($"See cnloss {(parsed.CommandResult.Command is AllelesCommand ? "alleles" : "call")} --help.");
return SampleRun.BadUsage;
