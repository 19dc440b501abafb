using System.Text.RegularExpressions;
using static TextTables.InputException;

namespace CopyNumber.Input;

/// <summary>For each column of ratios in a table, the columns of its B-allele fractions and of what the matched normal has.</summary>
internal sealed partial class FractionColumns
{
    /// <summary>What is known of the normal at a site.</summary>
    public const float Heterozygous = 1,
        Unknown = 0.5f,
        Homozygous = 0;

    private readonly TextTable _table;
    private readonly string[] _keys;
    private readonly (int Fraction, int Genotype, int NormalFraction)[] _columns;

    public FractionColumns(TextTable table, Columns columns, ReadSettings settings)
    {
        (_table, _keys) = (table, [.. (table.Header.Length > 0 ? table.Header : table.FirstRow.Select(_ => "")).Select(TextTable.Key)]);
        _columns =
        [
            .. columns.Values.Select(ratios =>
            {
                string? sample = columns.Values.Length == 1 ? null : ratios.Sample ?? ratios.Name;
                return (
                    Find(settings.FractionColumn, FractionName(), ofNormal: false, sample, "--baf-column") is >= 0 and int found
                        ? found
                        : throw NoFractions(sample),
                    Find(settings.GenotypeColumn, GenotypeName(), ofNormal: true, sample, "--genotype-column"),
                    settings.GenotypeColumn is null ? Find(null, FractionName(), ofNormal: true, sample, "--genotype-column") : -1
                );
            }),
        ];
    }

    /// <summary>A cell as a fraction, or NaN. PennCNV writes 2 for a probe that has no alleles.</summary>
    public static double Fraction(TextTable table, int column) =>
        table.Real(column) switch
        {
            2 when TextTable.Key(table.Header.ElementAtOrDefault(column) ?? "").EndsWith("ballelefreq", StringComparison.Ordinal) =>
                double.NaN,
            < 0 or > 1 => throw table.BadCell(column, "a B-allele fraction from 0 to 1"),
            var fraction => fraction,
        };

    /// <summary>What a normal's own fraction shows. One that is neither near a half nor near an end is best left out.</summary>
    public static float GenotypeOf(double normal) =>
        double.IsNaN(normal) ? Unknown
        : normal is >= 0.3 and <= 0.7 ? Heterozygous
        : Homozygous;

    /// <summary>The current row's fraction; null if it has none, or the normal is homozygous.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Probe? Read(int ratios, Probe place)
    {
        var (column, genotype, normal) = _columns[ratios];
        double fraction = Fraction(_table, column);
        float known =
            genotype >= 0 ? Genotype(genotype)
            : normal >= 0 ? GenotypeOf(Fraction(_table, normal))
            : Unknown;
        return double.IsNaN(fraction) || known == Homozygous
            ? null
            : place with
            {
                Value = (float)fraction,
                Weight = known,
                Depth = float.NaN,
            };
    }

    public void Conclude(Notes notes)
    {
        if (_columns[0] is (_, < 0, < 0) && Array.FindIndex(_keys, key => key is "genotype" or "gt" or "zygosity") is >= 0 and int plain)
        {
            notes.Note(
                $"{_table.Name}: the column {Quote(_table.Header[plain])} may be the tumour's own, and is not used. If it is the normal's, pass it as --genotype-column."
            );
        }
    }

    [GeneratedRegex("(?:baf|vaf|ballelefreq(?:uency)?|ballelefraction)(?=(?:of|in)?(?:tumou?r|normal|germline)?$)|^baf")]
    private static partial Regex FractionName();

    [GeneratedRegex("genotype|gtype|zygosity|gt")]
    private static partial Regex GenotypeName();

    [GeneratedRegex("normal(?!i[sz]ed)|germline")]
    private static partial Regex NormalName();

    private InputException NoFractions(string? sample) =>
        new(
            _table.Name,
            _table.HeaderLine,
            $"no column holds B-allele fractions{(sample is null ? "" : $" for {Quote(sample)}")}. Name one with --baf-column, or give their table with --baf. For ratios alone, use cnloss call."
        );

    /// <param name="sample">What the rest of the name must be, in a table of several samples.</param>
    private int Find(string? given, Regex name, bool ofNormal, string? sample, string option)
    {
        if (given is not null && sample is not null)
        {
            throw new InputException(
                _table.Name,
                _table.HeaderLine,
                $"{option} names one column, but there are several of ratios. Choose one with --value-column."
            );
        }

        if (given is not null)
        {
            return ColumnNames.Find(_keys, given) is >= 0 and int named
                ? named
                : throw new InputException(_table.Name, _table.HeaderLine, $"there is no column {Quote(given)}.");
        }

        int[] found =
        [
            .. Enumerable.Range(0, _keys.Length).Where(index => name.IsMatch(_keys[index]) && Fits(name.Replace(_keys[index], "", 1))),
        ];

        // A lone sample's name may have the word "normal" in it.
        if (found is [] && !ofNormal && sample is null)
        {
            found =
            [
                .. Enumerable
                    .Range(0, _keys.Length)
                    .Where(index => name.Match(_keys[index]) is { Success: true } match && SharesPrefix(index, match)),
            ];
        }

        return found.Length <= 1
            ? found.FirstOrDefault(-1)
            : throw new InputException(
                _table.Name,
                _table.HeaderLine,
                $"both {Quote(_table.Header[found[0]])} and {Quote(_table.Header[found[1]])} could be meant. Choose with {option}."
            );

        bool Fits(string rest) =>
            sample is not null
                ? (
                    ofNormal
                        ? NormalName().IsMatch(rest)
                            && rest != TextTable.Key(sample)
                            && NormalName().Replace(rest, "", 1) == TextTable.Key(sample)
                        : rest == TextTable.Key(sample)
                )
                : NormalName().IsMatch(rest) == ofNormal && !(ofNormal && rest.Length > 0 && IsOwnPrefix(rest));

        bool SharesPrefix(int index, Match match) => IsOwnPrefix(_keys[index].Remove(match.Index, match.Length));
    }

    private bool IsOwnPrefix(string prefix) =>
        _table
            .Header.Select(ColumnNames.Describe)
            .Any(column => column.Claim == Claim.Logarithm && TextTable.Key(column.Sample ?? "") == prefix);

    private float Genotype(int column) =>
        _table[column] switch
        {
            "AB" => Heterozygous,
            "AA" or "BB" => Homozygous,
            var cell when Numbers.IsMissing(cell) => Unknown,
            var cell => cell.ToString().ToUpperInvariant() switch
            {
                "HET" or "HETEROZYGOUS" => Heterozygous,
                "HOM" or "HOMOZYGOUS" => Homozygous,
                "NC" or "NOCALL" or "--" or "./." or ".|." => Unknown,
                [var a, var b] when "ABCGT".Contains(a) && "ABCGT".Contains(b) => a == b ? Homozygous : Heterozygous,
                [var a, '/' or '|', var b] when char.IsAsciiLetterOrDigit(a) && char.IsAsciiLetterOrDigit(b) => a == b
                    ? Homozygous
                    : Heterozygous,
                _ => throw _table.BadCell(column, "a genotype such as AA, AB, 0/1, het or hom"),
            },
        };
}
