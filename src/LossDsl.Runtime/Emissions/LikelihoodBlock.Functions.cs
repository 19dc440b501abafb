using LossDsl.Kernels;

namespace LossDsl;

// The library's own exponential and logarithm, made safe for any argument.
public sealed partial class LikelihoodBlock
{
    private const double LeastNormal = 2.2250738585072014e-308;

    /// <summary>e^x for each element, within one part in 10^13. Below e^-650 it is 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vec Exp(Vec x) => KeepNaN(x, Exponential.Of(new Quad(ToBaseTwo(x), default, default, default)).A);

    /// <summary>Replaces each element x with e^x, as the other overload gives it but in less time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Exp(Span<Vec> values)
    {
        for (; values is [var a, var b, var c, var d, ..]; values = values[4..])
        {
            Quad powers = Exponential.Of(new Quad(ToBaseTwo(a), ToBaseTwo(b), ToBaseTwo(c), ToBaseTwo(d)));
            values[0] = KeepNaN(values[0], powers.A);
            values[1] = KeepNaN(values[1], powers.B);
            values[2] = KeepNaN(values[2], powers.C);
            values[3] = KeepNaN(values[3], powers.D);
        }

        foreach (ref Vec value in values)
            value = Exp(value);
    }

    /// <summary>The natural logarithm of each element, within one part in 10^15. It is minus infinity at 0, and NaN below.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vec Log(Vec x)
    {
        const int Lift = 60;
        Vector<long> isTiny = Vector.LessThan(x, new Vec(LeastNormal));
        Vec log = Logarithm.Of(new(Vector.ConditionalSelect(isTiny, x * (double)(1L << Lift), x), default, default, default)).A;
        log -= new Vec(Lift * Logarithm.Ln2) & Vector.AsVectorDouble(isTiny);
        log = Vector.ConditionalSelect(Vector.Equals(x, Vec.Zero), new Vec(double.NegativeInfinity), log);
        log = Vector.ConditionalSelect(Vector.LessThan(x, new Vec(double.PositiveInfinity)), log, x);
        return log | Vector.AsVectorDouble(Vector.LessThan(x, Vec.Zero));
    }

    /// <summary>Replaces each element with its logarithm, as the other overload gives it but in less time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Log(Span<Vec> values)
    {
        Vector<long> isPlain = Vector<long>.AllBitsSet;
        foreach (Vec x in values)
            isPlain &= Vector.GreaterThan(x, new Vec(LeastNormal)) & Vector.LessThan(x, new Vec(double.MaxValue));

        int done = isPlain == Vector<long>.AllBitsSet ? values.Length & ~3 : 0;
        Logarithm.InPlace(System.Runtime.InteropServices.MemoryMarshal.Cast<Vec, double>(values[..done]));
        foreach (ref Vec value in values[done..])
            value = Log(value);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vec ToBaseTwo(Vec x) => Lanes.Min(x * Exponential.Log2E, new Vec(Exponential.Greatest));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vec KeepNaN(Vec x, Vec result) => Vector.ConditionalSelect(Vector.Equals(x, x), result, x);
}
