using System.Numerics.Tensors;

namespace LossDsl.Kernels;

/// <summary>2^x. The general routines spend half their time on cases that cannot arise here.</summary>
internal static unsafe class Exponential
{
    public const double Log2E = 1.4426950408889634;

    /// <summary>The greatest x that the routines take. From 1024 on, the result is infinite.</summary>
    public const double Greatest = 1100;

    /// <summary>Where x rounds to this or less, 2^x is flushed to zero, so that no denormal enters a kernel.</summary>
    private const double Least = -939;

    /// <summary>2^(Bias + Least). Powers of two are made smaller by this factor, so that <see cref="Least"/> has the bits of zero.</summary>
    private const double Lift = 19342813113834066795298816.0;

    /// <summary>Adding 1.5 * 2^52 rounds to a whole number and leaves it in the low bits.</summary>
    private const double Rounder = 6755399441055744;

    /// <summary>e^x for one x, flushed as the vector code flushes it.</summary>
    public static double Of(double x) => x * Log2E > Least + 0.5 ? Math.Exp(x) : 0;

    /// <summary>Replaces each x with 2^x, in fours: up to three vectors after the last are overwritten too.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void InPlace(Vec* values, int count)
    {
        for (Vec* end = values + count; values < end; values += 4)
            Write(new(values[0], values[1], values[2], values[3]), values, stride: 1);
    }

    /// <summary>Writes 2^x for four x to every stride-th vector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Write(Quad x, Vec* target, nint stride)
    {
        Quad powers = Of(x);
        target[0] = powers.A;
        target[stride] = powers.B;
        target[2 * stride] = powers.C;
        target[3 * stride] = powers.D;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Quad Of(Quad x)
    {
        Vec a = Split(x.A, out Vec powerA),
            b = Split(x.B, out Vec powerB),
            c = Split(x.C, out Vec powerC),
            d = Split(x.D, out Vec powerD);
        var r = new Quad(a, b, c, d);
        Quad mantissa = Slope(r, Lift).Step(r, Lift);
        return new(mantissa.A * powerA, mantissa.B * powerB, mantissa.C * powerC, mantissa.D * powerD);
    }

    /// <summary>Writes 2^(peak + (y - mean)^2 * bend) for each y, in fours, to every stride-th vector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Bell(Vec* y, int count, double mean, double bend, double peak, Vec* target, nint stride)
    {
        Vec centre = new(mean),
            scale = new(bend),
            top = new(peak);
        for (Vec* end = y + count; y < end; y += 4, target += 4 * stride)
        {
            Vec a = Parabola(y[0] - centre, scale, top),
                b = Parabola(y[1] - centre, scale, top),
                c = Parabola(y[2] - centre, scale, top),
                d = Parabola(y[3] - centre, scale, top);
            Write(new(a, b, c, d), target, stride);
        }
    }

    /// <summary>The exponent of <see cref="Bell"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vec Parabola(Vec distance, Vec bend, Vec peak) => Lanes.MultiplyAdd(distance * bend, distance, peak);

    /// <summary>Replaces each x with 2^x, with no lower limit but minus infinity: the whole part of each x becomes an exponent.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void InPlace(Vec* values, Vec* exponents, int count)
    {
        for (int i = 0; i < count; i++)
        {
            Vec finite = Lanes.Max(values[i], new Vec(-1e290)),
                whole = Vector.Ceiling(finite);
            Vector<long> isPossible = Vector.GreaterThan(values[i], new Vec(double.NegativeInfinity));
            exponents[i] = Vector.ConditionalSelect(isPossible, whole, new Vec(WideNumber.ZeroExponent));
            values[i] = Vector.ConditionalSelect(isPossible, finite - whole, values[i]);
        }

        InPlace(values, count);
    }

    /// <summary>As <see cref="Logs.Softmax"/>, for long rows in which a share too small to matter may be flushed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Softmax(Span<double> values)
    {
        double top = TensorPrimitives.Max<double>(values);
        if (!double.IsFinite(top))
            return Logs.Softmax(values);

        int whole = values.Length - values.Length % (4 * Vec.Count);
        TensorPrimitives.Subtract(values, top, values);
        TensorPrimitives.Multiply(values[..whole], Log2E, values);
        fixed (double* first = values)
            InPlace((Vec*)first, whole / Vec.Count);

        foreach (ref double value in values[whole..])
            value = Of(value);

        double sum = TensorPrimitives.Sum<double>(values);
        TensorPrimitives.Multiply(values, 1 / sum, values);
        return top + Math.Log(sum);
    }

    /// <summary>2^n for whole n up to 1023, and zero below the normal range.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vec PowerOfTwo(Vec n) =>
        Vector.AsVectorDouble(
            Vector.ShiftLeft(Vector.AsVectorInt64(Lanes.Max(n, new Vec(-Lanes.Bias)) + new Vec(Rounder + Lanes.Bias)), Lanes.FractionBits)
        );

    /// <summary>2^r - 1 for |r| at most 1/2, which keeps its relative accuracy near 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vec LessOne(Vec r) => r * Slope(new(r, default, default, default), factor: 1).A;

    /// <summary>Converts small whole numbers; processors before AVX-512 have no instruction for it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vec ToDouble(Vector<long> n) => Vector.AsVectorDouble(n + Vector.AsVectorInt64(new Vec(Rounder))) - new Vec(Rounder);

    /// <summary>Returns x less the nearest whole number n, and gives 2^n / <see cref="Lift"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vec Split(Vec x, out Vec power)
    {
        x = Lanes.Max(x, new Vec(Least));
        Vec rounded = x + new Vec(Rounder - Least);
        power = Vector.AsVectorDouble(Vector.ShiftLeft(Vector.AsVectorInt64(rounded), Lanes.FractionBits));
        return x - (rounded - new Vec(Rounder - Least));
    }

    /// <summary>A constant times p(r), the degree-9 Chebyshev fit of (2^r - 1) / r on |r| &lt;= 1/2. 1 + r * p(r) is within 5e-16 of 2^r.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Quad Slope(Quad r, double factor) =>
        new Quad(factor * 7.07097850985382e-09)
            .Step(r, factor * 1.0205906527945659e-07)
            .Step(r, factor * 1.3215451630406807e-06)
            .Step(r, factor * 1.5252672919976235e-05)
            .Step(r, factor * 0.00015403530424780296)
            .Step(r, factor * 0.0013333558200801122)
            .Step(r, factor * 0.009618129107618664)
            .Step(r, factor * 0.05550410866465164)
            .Step(r, factor * 0.24022650695910075)
            .Step(r, factor * 0.6931471805599462);
}
