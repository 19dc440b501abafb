using System.ComponentModel;
using System.Runtime.Intrinsics.X86;
#if !NET9_0_OR_GREATER
using System.Runtime.Intrinsics;
#endif

namespace LossDsl.Kernels;

/// <summary>For generated code: arithmetic on vectors whose lanes each follow one chunk of a sequence.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class Lanes
{
    /// <summary>Messages are rescaled to 2^480, so that the product of two small ones is still a normal double.</summary>
    internal const int MessageExponent = 480;

    /// <summary>2^<see cref="MessageExponent"/>.</summary>
    internal const double MessageSize = 3.1217485503159922e144;

    internal const int Bias = 1023;
    internal const int FractionBits = 52;

    /// <summary>A change must beat a hold, and a later state an earlier one, by more than rounding error.</summary>
    internal const double TieSlack = 1 + 1.0 / (1L << 46);

    /// <summary>Starts whose costs are within this share of the least are tied. Their paths may never meet, so it is wider.</summary>
    internal const double StartSlack = 1e-13;

    /// <summary>Returns a * b + c, fused where the processor can.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vec MultiplyAdd(Vec a, Vec b, Vec c) =>
#if NET9_0_OR_GREATER
        Vector.MultiplyAddEstimate(a, b, c);
#else
        Fma.IsSupported && Vec.Count == 4 ? Fma.MultiplyAdd(a.AsVector256(), b.AsVector256(), c.AsVector256()).AsVector() : a * b + c;
#endif

    /// <summary>The lesser of each lane, with no promise about NaN.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vec Min(Vec a, Vec b) =>
#if NET9_0_OR_GREATER
        Vector.MinNative(a, b);
#else
        Vector.Min(a, b);
#endif

    /// <summary>The lesser, without a branch and with no promise about NaN.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static double Min(double a, double b) =>
#if NET10_0_OR_GREATER
        double.MinNative(a, b);
#else
        a < b ? a : b;
#endif

    /// <summary>The greater, without a branch and with no promise about NaN.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static double Max(double a, double b) =>
#if NET10_0_OR_GREATER
        double.MaxNative(a, b);
#else
        a > b ? a : b;
#endif

    /// <summary>The greater of each lane, with no promise about NaN.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static Vec Max(Vec a, Vec b) =>
#if NET9_0_OR_GREATER
        Vector.MaxNative(a, b);
#else
        Vector.Max(a, b);
#endif

    /// <summary>The power of two that brings a message's total back to its working size. Multiplying by it is exact.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vec Rescale(Vec total) =>
        Vector.AsVectorDouble(
            Vector.AndNot(new Vector<long>(0x7FFL << FractionBits), Vector.AsVectorInt64(total))
                + new Vector<long>((MessageExponent - 1L) << FractionBits)
        );

    /// <summary>Whether the least of some lane's predictions has sunk far enough, to 2^330, that it is time to rescale.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool IsLowPrediction(Vec least) => Vector.LessThanAny(least, new Vec(2.187250724783012e99));

    /// <summary>The same for the sum of alpha times beta, at 2^700. Above that, the backward message has at least 2^219 left.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool IsLowProduct(Vec sum) => Vector.LessThanAny(sum, new Vec(5.260135901548374e210));

    /// <summary>The binary exponent of each positive lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<long> Exponent(Vec value) =>
        Vector.ShiftRightLogical(Vector.AsVectorInt64(value), FractionBits) - new Vector<long>(Bias);

    /// <summary>
    /// The tie rule: <paramref name="target"/> where changing is cheaper by more than rounding error, else <paramref name="state"/>.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<long> HoldOrChange(Vec hold, Vec change, Vector<long> state, Vector<long> target) =>
        Vector.ConditionalSelect(Vector.LessThan(change * TieSlack, hold), target, state);

    /// <summary>
    /// The tie rule for a link whose target is left open: all bits of one byte, where changing is cheaper by more than rounding error.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<long> Leaves(Vec hold, Vec change, int place) => Vector.LessThan(change * TieSlack, hold) & Leaves(place);

    /// <summary>The same for a state that cannot hold.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<long> Leaves(int place) => new(0xFFL << (8 * place));

    /// <summary>
    /// Keeps the lesser cost, and takes the candidate's state in the lanes where it is cheaper by more than rounding error.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void KeepCheaper(ref Vec best, ref Vector<long> bestState, Vec candidate, Vector<long> state)
    {
        bestState = Vector.ConditionalSelect(Vector.LessThan(candidate * TieSlack, best), state, bestState);
        best = Min(candidate, best);
    }

    /// <summary>The tie rule for where a segment ends: at the early site only if that is cheaper by more than rounding error.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static Vec Earlier(Vec earlyCost, Vec early, Vec lateCost, Vec late) =>
        Vector.ConditionalSelect(Vector.LessThan(earlyCost * TieSlack, lateCost), early, late);

    /// <summary>One lane of a vector in memory.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static unsafe ref double At(Vec* vector, int lane) => ref ((double*)vector)[lane];

    /// <summary>Asks for memory that will be read soon. An address outside the data is harmless.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static unsafe void Prefetch(double* address)
    {
        if (Sse.IsSupported)
            Sse.Prefetch0(address);
    }

    internal static unsafe void Fill(Vec* vectors, int count, int lane, double value)
    {
        for (int i = 0; i < count; i++)
            At(vectors + i, lane) = value;
    }

    /// <summary>Copies consecutive values into one lane of consecutive vectors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal static unsafe void Write(ReadOnlySpan<double> values, Vec* vectors, int lane)
    {
        double* target = (double*)vectors + lane;
        foreach (double value in values)
        {
            *target = value;
            target += Vec.Count;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal static unsafe void Read(Vec* vectors, int lane, Span<double> values)
    {
        double* source = (double*)vectors + lane;
        foreach (ref double value in values)
        {
            value = *source;
            source += Vec.Count;
        }
    }
}
