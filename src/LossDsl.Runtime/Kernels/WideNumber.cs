namespace LossDsl.Kernels;

/// <summary>A non-negative number as mantissa * 2^exponent: a double's precision with no practical limit on range.</summary>
internal readonly record struct WideNumber(double Mantissa, double Exponent)
{
    /// <summary>The exponent of zero: below any other, yet finite when a few are added.</summary>
    public const double ZeroExponent = -1e306;

    public static WideNumber Zero => new(0, ZeroExponent);

    public static WideNumber Of(double value, double exponent = 0)
    {
        if (!(value > 0))
            return Zero;

        int shift = Math.ILogB(value);
        return new(Math.ScaleB(value, -shift), exponent + shift);
    }

    /// <summary>e^-cost.</summary>
    public static WideNumber OfCost(double cost) =>
        Math.Floor(Math.Min(cost, 1e290) * Exponential.Log2E) is var whole && double.IsFinite(cost)
            ? Of(double.Exp2(whole - Math.Min(cost, 1e290) * Exponential.Log2E), -whole)
            : Zero;

    public static WideNumber operator *(WideNumber a, WideNumber b) => Of(a.Mantissa * b.Mantissa, a.Exponent + b.Exponent);

    public static WideNumber operator +(WideNumber a, WideNumber b) =>
        a.Exponent < b.Exponent ? b + a : Of(a.Mantissa + b.ToDouble(-a.Exponent), a.Exponent);

    /// <summary>Divides by the largest component, so that two proportional vectors become equal.</summary>
    public static void Normalize(Span<WideNumber> vector)
    {
        WideNumber largest = Zero;
        foreach (WideNumber value in vector)
        {
            if (value.Exponent > largest.Exponent || (value.Exponent == largest.Exponent && value.Mantissa > largest.Mantissa))
                largest = value;
        }

        foreach (ref WideNumber value in vector)
            value = Of(value.Mantissa / largest.Mantissa, value.Exponent - largest.Exponent);
    }

    /// <summary>The value times 2^shift, as a double.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double ToDouble(double shift = 0) =>
        Exponent + shift is > -Lanes.Bias and < Lanes.Bias
            ? Mantissa * BitConverter.Int64BitsToDouble(((long)(Exponent + shift) + Lanes.Bias) << Lanes.FractionBits)
            : Math.ScaleB(Mantissa, (int)Math.Clamp(Exponent + shift, -4000, 4000));

    public bool IsCloseTo(WideNumber other, double tolerance) =>
        Math.Abs(ToDouble(-other.Exponent) - other.Mantissa) <= tolerance * other.Mantissa;
}
