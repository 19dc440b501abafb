namespace LossDsl.Kernels;

/// <summary>A <see cref="WideNumber"/> in each lane.</summary>
[method: MethodImpl(MethodImplOptions.AggressiveInlining)]
internal readonly struct WideLanes(Vec mantissa, Vec exponent)
{
    public readonly Vec Mantissa = mantissa;
    public readonly Vec Exponent = exponent;

    public static WideLanes Zero
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new(Vec.Zero, new Vec(WideNumber.ZeroExponent));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static WideLanes operator *(WideLanes a, WideLanes b) => new(a.Mantissa * b.Mantissa, a.Exponent + b.Exponent);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static WideLanes operator +(WideLanes a, WideLanes b)
    {
        Vec exponent = Lanes.Max(a.Exponent, b.Exponent);
        Vec mantissa = Lanes.MultiplyAdd(
            a.Mantissa,
            Exponential.PowerOfTwo(a.Exponent - exponent),
            b.Mantissa * Exponential.PowerOfTwo(b.Exponent - exponent)
        );
        return new(mantissa, exponent);
    }

    /// <summary>Brings a mantissa that is zero or a normal double into [1, 2).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static WideLanes Of(Vec mantissa, Vec exponent)
    {
        Vector<long> positive = Vector.GreaterThan(mantissa, Vec.Zero);
        Vector<long> fraction = Vector.AsVectorInt64(mantissa) & new Vector<long>((1L << Lanes.FractionBits) - 1);
        return new(
            Vector.AsVectorDouble((fraction | Vector.AsVectorInt64(new Vec(1))) & positive),
            Vector.ConditionalSelect(positive, exponent + Exponential.ToDouble(Lanes.Exponent(mantissa)), new Vec(WideNumber.ZeroExponent))
        );
    }

    /// <summary>The value times 2^-exponent, as doubles.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vec Over(Vec exponent) => Mantissa * Exponential.PowerOfTwo(Exponent - exponent);
}
