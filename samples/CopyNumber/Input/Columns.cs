using System.Text.RegularExpressions;

namespace CopyNumber.Input;

internal enum Scale
{
    Log2,
    Linear,
}

/// <summary>What the user has said of the input.</summary>
internal sealed record ReadSettings(
    string? ChromosomeColumn,
    string? PositionColumn,
    string? SampleColumn,
    string? ValueColumn,
    Scale? Scale
);

/// <param name="Sample">The sample that the column's name gives, if it does.</param>
/// <param name="Scale">The scale that its name gives, if it does.</param>
/// <param name="IsGuess">Whether it was taken only for not being anything else, and may turn out to be text.</param>
internal sealed record ValueColumn(int Index, string? Sample, Scale? Scale, bool IsGuess = false);

/// <summary>Which column of a table is which, going by its header. An index of -1 means that there is none.</summary>
internal sealed partial class Columns
{
    private static readonly string[] ChromosomeNames =
    [
        "chromosome",
        "chrom",
        "chr",
        "contig",
        "seqnames",
        "seqname",
        "chromosomename",
        "chrname",
    ];
    private static readonly string[] PointNames =
    [
        "position",
        "pos",
        "physicalposition",
        "maploc",
        "mapinfo",
        "bp",
        "location",
        "coordinate",
        "positionbp",
        "posbp",
        "chrposition",
        "chromosomeposition",
    ];
    private static readonly string[] StartNames = ["start", "chromstart", "startposition", "startpos", "locstart", "begin"];
    private static readonly string[] EndNames = ["end", "chromend", "endposition", "endpos", "locend", "stop"];
    private static readonly string[] SampleNames = ["sample", "sampleid", "samplename", "profileid", "patient", "patientid"];
    private static readonly string[] SegmentNames = ["probes", "nummark", "segmean", "segmentmean", "numprobes", "numpointscopyratio"];

    private readonly string[] _keys;

    public Columns(TextTable table, ReadSettings settings)
    {
        // A table without a header is a bedGraph.
        string[] header = table.Header.Length > 0 ? table.Header : ["chrom", "chromStart", "chromEnd", "value"];
        _keys = [.. header.Select(TextTable.Key)];
        InputException Error(string cause) => new(table.Name, table.HeaderLine, cause);
        int Named(string? name, params string[][] usual) =>
            Find(_keys, name, usual) switch
            {
                < 0 when name is not null => throw Error(
                    $"there is no column {InputException.Quote(name)}. The columns are {InputException.Quote(string.Join(", ", header))}."
                ),
                >= 0 and var index when _keys.Count(_keys[index]) > 1 => throw Error(
                    $"two columns are called {InputException.Quote(header[index])}."
                ),
                var index => index,
            };

        Chromosome = Named(settings.ChromosomeColumn, ChromosomeNames);
        Start =
            Find(_keys, null, EndNames) >= 0
                ? Named(settings.PositionColumn, StartNames, PointNames)
                : Named(settings.PositionColumn, PointNames, StartNames);
        End = PointNames.Contains(_keys[Start]) ? -1 : Named(null, EndNames);
        (Sample, Weight, Depth) = (Named(settings.SampleColumn, SampleNames), Named(null, ["weight"]), Named(null, ["depth"]));
        IsCnvkit = _keys.Contains("gene") && _keys.Contains("log2") && End >= 0;
        IsZeroBased =
            IsCnvkit || _keys[Start] == "chromstart" ? true
            : _keys[Chromosome] == "contig" ? false
            : null;
        if (End >= 0 && settings.ValueColumn is null && Find(_keys, null, SegmentNames) is >= 0 and int mark)
        {
            throw Error(
                $"the column {InputException.Quote(header[mark])} shows that these are segments, not per-probe ratios. Give the probes that they were made from, such as the .cnr file."
            );
        }

        Values = settings.ValueColumn is not null
            ? [Describe(header, Named(settings.ValueColumn)) with { IsGuess = false }]
            : Choose(header, Error);
    }

    public int Chromosome { get; }

    public int Start { get; }

    public int End { get; }

    public int Sample { get; }

    public int Weight { get; }

    public int Depth { get; }

    public bool IsCnvkit { get; }

    /// <summary>Whether intervals count from 0 and leave out their end; null if the header does not say.</summary>
    public bool? IsZeroBased { get; }

    public ValueColumn[] Values { get; }

    public static LineRole RoleOf(string[] cells, ReadSettings settings)
    {
        string[] keys = [.. cells.Select(TextTable.Key)];
        if (
            Find(keys, settings.ChromosomeColumn, ChromosomeNames) >= 0
            && Find(keys, settings.PositionColumn, PointNames, StartNames) >= 0
            && !IsSentence(cells)
        )
        {
            return LineRole.Header;
        }

        return
            cells is [[not '#', ..], var start, var end, var value]
            && long.TryParse(start, out long from)
            && long.TryParse(end, out long to)
            && from <= to
            && Numbers.TryReal(value, out _)
            ? LineRole.Data
            : LineRole.Preamble;
    }

    /// <summary>Why none of these lines is a header.</summary>
    public static (int? Line, string Cause) Explain(IReadOnlyList<string> lines, ReadSettings settings)
    {
        foreach (var (index, line) in lines.Index().Where(line => !line.Item.StartsWith('@')))
        {
            if (line.StartsWith("fixedStep", StringComparison.Ordinal) || line.StartsWith("variableStep", StringComparison.Ordinal))
            {
                return (
                    index + 1,
                    lines.Skip(index + 1).Take(50).All(row => !row.Contains('.') && !row.Contains('-'))
                        ? "this wiggle track holds raw read counts, not ratios. Normalise them against a reference first."
                        : "this is a wiggle track. Convert it to bedGraph first."
                );
            }

            string[] keys = [.. TextTable.Splits(line).First().Cells.Select(TextTable.Key)];
            bool hasChromosome = Find(keys, settings.ChromosomeColumn, ChromosomeNames) >= 0;
            if (
                keys.Length > 1
                && !line.Contains(". ", StringComparison.Ordinal)
                && (
                    hasChromosome
                    || Find(keys, settings.PositionColumn, PointNames, StartNames) >= 0
                    || keys.Any(key => Log2().IsMatch(key))
                )
            )
            {
                return (
                    index + 1,
                    Lacks(
                        hasChromosome ? "position" : "chromosome",
                        hasChromosome ? settings.PositionColumn : settings.ChromosomeColumn,
                        line
                    )
                );
            }
        }

        var (first, text) = lines.Index().First(line => !string.IsNullOrWhiteSpace(line.Item));
        return (
            first + 1,
            $"no header names a chromosome and a position, and this is not a bedGraph: {InputException.Quote(text)}. Name the columns with --chromosome-column and --position-column."
        );
    }

    private static string Lacks(string what, string? wanted, string line) =>
        wanted is null
            ? $"the header has no column of {what}s: {InputException.Quote(line)}. Ratios without positions cannot be segmented; if the column is there, name it with --{what}-column."
            : $"there is no column {InputException.Quote(wanted)} in {InputException.Quote(line)}.";

    /// <summary>A title such as "Ratios by chromosome and position" has the words of a header too.</summary>
    private static bool IsSentence(string[] cells) => cells.Any(cell => cell is "by" or "and" or "of" or "per" or "for");

    private static int Find(string[] keys, string? name, params string[][] usual) =>
        name is not null
            ? keys.IndexOf(TextTable.Key(name))
            : usual.SelectMany(names => names).Select(key => keys.IndexOf(key)).FirstOrDefault(index => index >= 0, -1);

    private static ValueColumn Describe(string[] header, int index)
    {
        string name = header[index];
        Match match =
            Log2().Match(name) is { Success: true } log ? log
            : Linear().Match(name) is { Success: true } linear ? linear
            : Unscaled().Match(name);
        if (!match.Success)
            return new(index, name, null, IsGuess: true);

        string rest = Qualifier().Replace(name.Remove(match.Index, match.Length), "").Trim(' ', '.', '_', '-', ':', '(', ')');
        return new(
            index,
            rest.Length == 0 ? null : rest,
            Log2().IsMatch(name) ? Scale.Log2
                : Linear().IsMatch(name) ? Scale.Linear
                : null
        );
    }

    /// <summary>The columns whose names say most surely that they are ratios. Failing any, all that are not known to be something else.</summary>
    private ValueColumn[] Choose(string[] header, Func<string, InputException> error)
    {
        ValueColumn[] rest =
        [
            .. Enumerable
                .Range(0, header.Length)
                .Except([Chromosome, Start, End, Sample, Weight])
                .Where(index => !Annotation().IsMatch(_keys[index]))
                .Select(index => Describe(header, index)),
        ];
        ValueColumn[] best =
        [
            .. rest.GroupBy(column => column.IsGuess ? 3 : (int?)column.Scale ?? 2).MinBy(group => group.Key)
                ?? Enumerable.Empty<ValueColumn>(),
        ];
        if (best.All(column => column.IsGuess) && Array.FindIndex(_keys, Counts().IsMatch) is >= 0 and int counts)
        {
            throw error(
                $"the column {InputException.Quote(header[counts])} holds raw read counts or depths, and no column holds ratios. Normalise them against a reference first."
            );
        }

        if (best.Length > 1 && (Sample >= 0 || best.Any(column => column.Sample is null)) && !best[0].IsGuess)
        {
            throw error(
                $"both {InputException.Quote(header[best[0].Index])} and {InputException.Quote(header[best[1].Index])} could be the ratios. Choose with --value-column."
            );
        }

        return best.Length > 0 ? best : throw error("no column holds ratios. If one does, name it with --value-column.");
    }

    [GeneratedRegex(
        @"(?<![a-z0-9])(?:log[\W_]*2?[\W_]*(?:r[\W_]*|copy[\W_]*)?ratios?\)?|log[\W_]*2(?:[\W_]*(?:r|fc))?|logr|lrr|l2r)(?![a-z0-9])",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Log2();

    [GeneratedRegex(@"(?<![a-z0-9])linear[\W_]*(?:copy[\W_]*)?ratio(?![a-z0-9])", RegexOptions.IgnoreCase)]
    private static partial Regex Linear();

    [GeneratedRegex(@"^(?:(?:copy[\W_]*)?ratio|value|signal|score|datavalue)$", RegexOptions.IgnoreCase)]
    private static partial Regex Unscaled();

    [GeneratedRegex(@"(?<![a-z0-9])(?:normali[sz]ed|corrected|denoised|value)(?![a-z0-9])", RegexOptions.IgnoreCase)]
    private static partial Regex Qualifier();

    [GeneratedRegex(
        @"^(?:|unnamed\d+|index|row|id|name|(?:snp|probe|clone|marker|probeset|feature|bin)(?:id|name|index)?|gene|strand|gc|gccontent|mappability|width|length|x|y|r|theta|start|end|position|pos|truth|.*(?:baf|ballelefreq|gtype|genotype))$"
    )]
    private static partial Regex Annotation();

    [GeneratedRegex("^(?:raw|read)?(?:counts?|reads|depth|coverage)$")]
    private static partial Regex Counts();
}
