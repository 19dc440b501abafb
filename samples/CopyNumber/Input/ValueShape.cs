namespace CopyNumber.Input;

/// <summary>What an even sample of a column's values is like.</summary>
internal sealed class ValueShape
{
    /// <summary>Fewer values than this cannot contradict a header.</summary>
    public const int Fewest = 20;

    /// <param name="all">In the order of the file.</param>
    public ValueShape(float[] all)
    {
        float[] others = [.. all.Where(value => value is not (-1 or <= -9))];
        Count = others.Length;
        Median = Robust.Median(Count, i => others[i]);
        Spread = Robust.Median(Count, i => Math.Abs(others[i] - Median));
        Negative = others.Count(value => value < Math.Min(0, -Math.Min(0.1, Median / 5))) / (double)Math.Max(1, Count);
        AreWhole = all.All(float.IsInteger);
        IsFlat = all.Length >= Fewest && Median == 0 && Changes(all) <= all.Length / 20;

        var (mode, count) = all.Where(value => value != 0).CountBy(value => value).DefaultIfEmpty().MaxBy(pair => pair.Value);
        float[] rest = [.. all.Where(value => value != 0 && value != mode)];
        IsNoisy = rest.Length >= Fewest && Changes(rest) >= 0.95 * rest.Length;
        Pile = IsNoisy && count >= 5 && count > 5 * rest.Count(value => Math.Abs(value - mode) < 0.15) ? mode : null;
    }

    /// <summary>How many there are, apart from -1 and other likely codes, which the three figures below leave out.</summary>
    public int Count { get; }

    public double Median { get; }

    public double Spread { get; }

    /// <summary>The share that lies below zero by more than a fraction's noise would put it.</summary>
    public double Negative { get; }

    public bool AreWhole { get; }

    /// <summary>Mostly zero, in long steps: ratios that were made up, or flags.</summary>
    public bool IsFlat { get; }

    public bool IsNoisy { get; }

    /// <summary>A value that recurs far from all others.</summary>
    public float? Pile { get; }

    public bool LookLinear(double within) => Count >= Fewest && Negative == 0 && Math.Abs(Median - 1) < within;

    private static int Changes(float[] values) => values.Skip(1).Where((value, i) => value != values[i]).Count();
}
