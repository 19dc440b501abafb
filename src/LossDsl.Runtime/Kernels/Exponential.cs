namespace LossDsl.Kernels;

/// <summary>e^x for x at most 0. The general routines spend half their time on cases that cannot arise here.</summary>
internal static class Exponential
{
    /// <summary>Below e^-650, about 2^-938, a likelihood is flushed to zero, so that no denormal enters a kernel.</summary>
    private const double Least = -650;

    private const double Log2E = 1.4426950408889634;
    private const double Ln2High = 0.6931471803691238;
    private const double Ln2Low = 1.9082149292705877e-10;

    /// <summary>Adding 1.5 * 2^52 rounds to a whole number and leaves it in the low bits.</summary>
    private const double Rounder = 6755399441055744;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vec Of(Vec x)
    {
        Vec shifted = Lanes.MultiplyAdd(x, new Vec(Log2E), new Vec(Rounder));
        Vec mantissa = NearZero(Reduce(x, shifted - new Vec(Rounder)));
        Vector<long> bits = Vector.AsVectorInt64(mantissa) + Vector.ShiftLeft(Vector.AsVectorInt64(shifted), Lanes.FractionBits);
        return Vector.AsVectorDouble(bits & Vector.GreaterThan(x, new Vec(Least)));
    }

    /// <summary>e^x with no lower limit but minus infinity.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static WideLanes Wide(Vec x)
    {
        Vec finite = Lanes.Max(x, new Vec(-1e290));
        Vec exponent = Vector.Floor(Lanes.MultiplyAdd(finite, new Vec(Log2E), new Vec(0.5)));

        // Past 2^53 the remainder is rounding noise, and only has to stay in the polynomial's range.
        Vec mantissa = NearZero(Lanes.Max(Lanes.Min(Reduce(finite, exponent), new Vec(0.5)), new Vec(-0.5)));
        Vector<long> possible = Vector.GreaterThan(x, new Vec(double.NegativeInfinity));
        return new(Vector.ConditionalSelect(possible, mantissa, Vec.Zero), Vector.ConditionalSelect(possible, exponent, new Vec(WideNumber.ZeroExponent)));
    }

    /// <summary>2^n for whole n up to 1023, and zero below the normal range.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vec PowerOfTwo(Vec n) => Vector.AsVectorDouble(
        Vector.ShiftLeft(Vector.AsVectorInt64(Lanes.Max(n, new Vec(-Lanes.Bias)) + new Vec(Rounder + Lanes.Bias)), Lanes.FractionBits));

    /// <summary>Converts small whole numbers; processors before AVX-512 have no instruction for it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vec ToDouble(Vector<long> n) => Vector.AsVectorDouble(n + Vector.AsVectorInt64(new Vec(Rounder))) - new Vec(Rounder);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vec Reduce(Vec x, Vec exponent) =>
        Lanes.MultiplyAdd(exponent, new Vec(-Ln2Low), Lanes.MultiplyAdd(exponent, new Vec(-Ln2High), x));

    /// <summary>1 + r * p(r), where p is the degree-9 Chebyshev fit of (e^r - 1) / r on |r| &lt;= ln(2) / 2.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vec NearZero(Vec r)
    {
        // Two interleaved Horner chains halve the latency.
        Vec square = r * r;
        Vec even = Lanes.MultiplyAdd(new Vec(2.7620088445409746e-07), square, new Vec(2.4801521295954376e-05));
        Vec odd = Lanes.MultiplyAdd(new Vec(2.763265575933203e-06), square, new Vec(0.0001984119061583585));
        even = Lanes.MultiplyAdd(even, square, new Vec(0.0013888888917213717));
        odd = Lanes.MultiplyAdd(odd, square, new Vec(0.008333333367332009));
        even = Lanes.MultiplyAdd(even, square, new Vec(0.04166666666662413));
        odd = Lanes.MultiplyAdd(odd, square, new Vec(0.16666666666615607));
        even = Lanes.MultiplyAdd(even, square, new Vec(0.5000000000000001));
        odd = Lanes.MultiplyAdd(odd, square, new Vec(1.0000000000000013));
        return Lanes.MultiplyAdd(Lanes.MultiplyAdd(even, r, odd), r, new Vec(1));
    }
}
