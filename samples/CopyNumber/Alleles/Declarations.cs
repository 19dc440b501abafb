namespace CopyNumber.Alleles;

/// <summary>A tumour cell's copies from each parent: M2m1 has two of the major allele and one of the minor.</summary>
internal enum Pair
{
    M0m0,
    M1m0,
    M2m0,
    M1m1,
    M3m0,
    M2m1,
    M4m0,
    M3m1,
    M2m2,
    M5m0,
    M4m1,
    M3m2,
    M6m0,
    M5m1,
    M4m2,
    M3m3,
}

[StateSpace<Pair>]
internal sealed partial class Pairs;

/// <summary>A wrong probe costs 1. It costs 1.5 if it misses a loss of heterozygosity, and 5 if it misses a homozygous deletion.</summary>
[MarkovLoss<Pairs>(FalseTransition = 6)]
[CostTable(
    CostKind.Call,
    """
        truth\called  M0m0  M1m0  M2m0  M1m1  M3m0  M2m1  M4m0  M3m1  M2m2  M5m0  M4m1  M3m2  M6m0  M5m1  M4m2  M3m3
        M0m0             0     5     5     5     5     5     5     5     5     5     5     5     5     5     5     5
        M1m0             1     0     1   1.5     1   1.5     1   1.5   1.5     1   1.5   1.5     1   1.5   1.5   1.5
        M2m0             1     1     0   1.5     1   1.5     1   1.5   1.5     1   1.5   1.5     1   1.5   1.5   1.5
        M1m1             1     1     1     0     1     1     1     1     1     1     1     1     1     1     1     1
        M3m0             1     1     1   1.5     0   1.5     1   1.5   1.5     1   1.5   1.5     1   1.5   1.5   1.5
        M2m1             1     1     1     1     1     0     1     1     1     1     1     1     1     1     1     1
        M4m0             1     1     1   1.5     1   1.5     0   1.5   1.5     1   1.5   1.5     1   1.5   1.5   1.5
        M3m1             1     1     1     1     1     1     1     0     1     1     1     1     1     1     1     1
        M2m2             1     1     1     1     1     1     1     1     0     1     1     1     1     1     1     1
        M5m0             1     1     1   1.5     1   1.5     1   1.5   1.5     0   1.5   1.5     1   1.5   1.5   1.5
        M4m1             1     1     1     1     1     1     1     1     1     1     0     1     1     1     1     1
        M3m2             1     1     1     1     1     1     1     1     1     1     1     0     1     1     1     1
        M6m0             1     1     1   1.5     1   1.5     1   1.5   1.5     1   1.5   1.5     0   1.5   1.5   1.5
        M5m1             1     1     1     1     1     1     1     1     1     1     1     1     1     0     1     1
        M4m2             1     1     1     1     1     1     1     1     1     1     1     1     1     1     0     1
        M3m3             1     1     1     1     1     1     1     1     1     1     1     1     1     1     1     0
        """
)]
internal sealed partial class AlleleLoss;

/// <summary>The numbers in a state's name.</summary>
internal readonly record struct Copies(int Major, int Minor)
{
    public const int MostTotal = 6;

    /// <summary>In the order of the space.</summary>
    public static Copies[] All { get; } = [.. Enum.GetNames<Pair>().Select(name => new Copies(name[1] - '0', name[3] - '0'))];

    public int Total => Major + Minor;
}
