using System.Runtime.InteropServices;

namespace LossDsl.Kernels;

/// <summary>ln x for a positive, normal x. The general routine takes several times as long, for cases that cannot arise here.</summary>
internal static class Logarithm
{
    public const double Ln2 = 0.6931471805599453;

    private const double Root2 = 1.4142135623730951;

    /// <summary>Replaces each number with its logarithm. The result does not depend on where in the span a number stands.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void InPlace(Span<double> values)
    {
        Span<Vec> vectors = MemoryMarshal.Cast<double, Vec>(values[..(values.Length - values.Length % (4 * Vec.Count))]);
        for (int i = 0; i < vectors.Length; i += 4)
        {
            Quad logs = Of(new(vectors[i], vectors[i + 1], vectors[i + 2], vectors[i + 3]));
            (vectors[i], vectors[i + 1], vectors[i + 2], vectors[i + 3]) = (logs.A, logs.B, logs.C, logs.D);
        }

        if (values[(vectors.Length * Vec.Count)..] is [_, ..] rest)
            InPlacePadded(rest);
    }

    /// <summary>
    /// With x = m 2^e and m near 1, ln m = 2 atanh s, where s = (m - 1) / (m + 1). The polynomial is the degree-6 Chebyshev fit of
    /// 2 atanh(s) / s in s^2, and within 4e-16 of it.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Quad Of(Quad x)
    {
        Quad exponents = new(Exponent(x.A, out Vec a), Exponent(x.B, out Vec b), Exponent(x.C, out Vec c), Exponent(x.D, out Vec d)),
            squares = new(a * a, b * b, c * c, d * d);
        Quad series = new Quad(0.16837813568898644)
            .Step(squares, 0.18121922003893642)
            .Step(squares, 0.22223434921408206)
            .Step(squares, 0.2857141601597565)
            .Step(squares, 0.40000000061773056)
            .Step(squares, 0.6666666666655285)
            .Step(squares, 2.0000000000000004);
        Vec ln2 = new(Ln2);
        return new(
            Lanes.MultiplyAdd(exponents.A, ln2, series.A * a),
            Lanes.MultiplyAdd(exponents.B, ln2, series.B * b),
            Lanes.MultiplyAdd(exponents.C, ln2, series.C * c),
            Lanes.MultiplyAdd(exponents.D, ln2, series.D * d)
        );
    }

    private static void InPlacePadded(Span<double> few)
    {
        Span<double> padded = stackalloc double[4 * Vec.Count];
        few.CopyTo(padded);
        InPlace(padded);
        padded[..few.Length].CopyTo(few);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vec Exponent(Vec x, out Vec s)
    {
        Vector<long> exponent = Lanes.Exponent(x * Root2);
        Vec m = Vector.AsVectorDouble(Vector.AsVectorInt64(x) - Vector.ShiftLeft(exponent, Lanes.FractionBits));
        s = (m - Vec.One) / (m + Vec.One);
        return Exponential.ToDouble(exponent);
    }
}
