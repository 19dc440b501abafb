using System.CommandLine;
using CopyNumber.Calling;
using CopyNumber.Input;

namespace CopyNumber;

/// <summary>The options of every command that reads tables of probes.</summary>
internal abstract class ProbeCommand : CheckedCommand
{
    private readonly Option<(string X, string? Y)?> _sexChromosomes;
    private readonly Option<int?> _threads;
    private readonly Option<Scale?> _scale;
    private readonly Option<string> _chromosome,
        _position,
        _end,
        _sample,
        _value;
    private readonly Option<string[]> _skipped;
    private readonly Option<double?> _missing;

    protected ProbeCommand(string name, string description, string files)
        : base(name, description)
    {
        Add(Files = new("FILE") { Description = $"{files}, gzipped or not; - is standard input.", Arity = ArgumentArity.OneOrMore });
        _sexChromosomes = Parsed<(string X, string? Y)>(
            SexNames.Option,
            "X[,Y]",
            "The chromosomes that stand for X and Y, if they have other names.",
            "one name, or two different ones, such as 24,25",
            text =>
                text.Split(',', StringSplitOptions.TrimEntries).Select(Chromosomes.Key).ToArray() switch
                {
                    [[_, ..] x] => (x, null),
                    [[_, ..] x, [_, ..] y] when x != y => (x, y),
                    _ => null,
                }
        );
        Gap = Whole("--gap", 1, "Break at gaps of this many bases. The default is 3 Mb, or more where probes are sparse.");
        Output = Text("--output", "FILE", "Write here instead of to standard output. With {sample} in it, each sample gets a file.", "-o");
        _threads = Whole(
            "--threads",
            1,
            "How many samples, or arms of one sample, to work on at once. The default is one for each processor."
        );
        _scale = Choice<Scale>("--scale", "What the values are, if the file does not say.");
        _chromosome = Text(
            "--chromosome-column",
            "NAME",
            "The column of chromosomes, by name or by number from 1, if it has no usual name."
        );
        _position = Text("--position-column", "NAME", "The column of positions, likewise.");
        _end = Text("--end-column", "NAME", "The column of intervals' ends, likewise.");
        _sample = Text("--sample-column", "NAME", "The column of sample names, likewise.");
        _value = Text("--value-column", "NAME", "The column of ratios, likewise.");
        _skipped = Declare(
            new Option<string[]>("--skip-column") { Description = "A column that is not a sample. It may be repeated.", HelpName = "NAME" }
        );
        _missing = Parsed<double>(
            "--missing",
            "X|none",
            "The number that stands for no value.",
            "a number, or none",
            text => text == "none" ? double.NaN : Real(text)
        );
    }

    protected Argument<string[]> Files { get; }

    protected Option<int?> Gap { get; }

    protected Option<string> Output { get; }

    protected ReadSettings ReadingOf(ParseResult parsed) =>
        new()
        {
            ChromosomeColumn = parsed.GetValue(_chromosome),
            PositionColumn = parsed.GetValue(_position),
            EndColumn = parsed.GetValue(_end),
            SampleColumn = parsed.GetValue(_sample),
            ValueColumn = parsed.GetValue(_value),
            SkippedColumns = parsed.GetValue(_skipped) ?? [],
            Scale = parsed.GetValue(_scale),
            Missing = parsed.GetValue(_missing),
        };

    protected int ThreadsOf(ParseResult parsed) => parsed.GetValue(_threads) ?? Environment.ProcessorCount;

    protected SexNames? SexNamesOf(ParseResult parsed) => parsed.GetValue(_sexChromosomes) is var (x, y) ? new(x, y) : null;

    /// <summary>What to say if a misspelt option has been taken for a file.</summary>
    protected string? UnknownOption(ParseResult parsed) =>
        parsed.GetRequiredValue(Files).FirstOrDefault(file => file.StartsWith("--", StringComparison.Ordinal)) is { } unknown
            ? $"there is no option {unknown}. See cnloss {Name} --help."
            : null;
}
