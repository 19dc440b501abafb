namespace CopyNumber.Input;

internal enum Scale
{
    Log2,
    Linear,
    Log10,
    Ln,
}

/// <summary>What a table is read for.</summary>
internal enum Content
{
    Ratios,
    RatiosAndFractions,

    /// <summary>Its values are B-allele fractions.</summary>
    Fractions,
}

/// <summary>What the user has said of the input. A column is a name, or a number counted from 1.</summary>
internal sealed record ReadSettings
{
    public string? ChromosomeColumn { get; init; }

    public string? PositionColumn { get; init; }

    public string? EndColumn { get; init; }

    public string? SampleColumn { get; init; }

    public string? ValueColumn { get; init; }

    public string? FractionColumn { get; init; }

    public string? GenotypeColumn { get; init; }

    public Content Content { get; init; }

    public string[] SkippedColumns { get; init; } = [];

    public Scale? Scale { get; init; }

    /// <summary>The number that stands for no value; NaN if none does.</summary>
    public double? Missing { get; init; }

    /// <summary>Whoever gives a baseline in log2 knows that the values are logarithms.</summary>
    public bool HasBaseline { get; init; }
}
