namespace LossDsl.Kernels;

/// <summary>Four vectors in step. One alone would leave the multipliers waiting for its own last result.</summary>
[method: MethodImpl(MethodImplOptions.AggressiveInlining)]
internal readonly struct Quad(Vec a, Vec b, Vec c, Vec d)
{
    public readonly Vec A = a,
        B = b,
        C = c,
        D = d;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Quad(double value)
        : this(new(value), new(value), new(value), new(value)) { }

    /// <summary>this + other * factor.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Quad Plus(Quad other, double factor)
    {
        Vec scale = new(factor);
        return new(
            Lanes.MultiplyAdd(other.A, scale, A),
            Lanes.MultiplyAdd(other.B, scale, B),
            Lanes.MultiplyAdd(other.C, scale, C),
            Lanes.MultiplyAdd(other.D, scale, D)
        );
    }

    /// <summary>One step of Horner's rule: this * r + coefficient.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Quad Step(Quad r, double coefficient)
    {
        Vec term = new(coefficient);
        return new(
            Lanes.MultiplyAdd(A, r.A, term),
            Lanes.MultiplyAdd(B, r.B, term),
            Lanes.MultiplyAdd(C, r.C, term),
            Lanes.MultiplyAdd(D, r.D, term)
        );
    }
}
