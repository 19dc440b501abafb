using System.CommandLine;

namespace CopyNumber;

/// <summary>Where a run's table and its notes go, unless the user names files for them.</summary>
internal sealed record StandardStreams(Stream Output, TextWriter Errors);

internal static class CommandLine
{
    /// <returns>The exit code.</returns>
    public static int Run(string[] arguments, StandardStreams streams)
    {
        var root = new RootCommand("Calls DNA copy number from log ratios and allele fractions, with a loss that you choose.")
        {
            new CallCommand(streams),
            new AllelesCommand(streams),
        };
        ParseResult parsed = root.Parse(arguments);
        if (parsed.Errors.Count == 0 || arguments.Length == 0)
            return parsed.Invoke(new() { Error = streams.Errors });

        // The library would print its help to standard output, which may be the user's table.
        foreach (var error in parsed.Errors)
            streams.Errors.WriteLine($"cnloss: {error.Message}");

        streams.Errors.WriteLine($"See cnloss {(parsed.CommandResult.Command is AllelesCommand ? "alleles" : "call")} --help.");
        return SampleRun.BadUsage;
    }
}
