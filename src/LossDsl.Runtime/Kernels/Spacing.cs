namespace LossDsl.Kernels;

/// <summary>
/// What the distance to the next site does, in each lane: the transition matrix applies, or the state rests. Neither chance is
/// 1 minus the other, and that of resting has an exponent, since it falls exponentially with the distance.
/// </summary>
internal unsafe struct Spacing
{
    /// <summary>The vectors that one takes.</summary>
    public const int Width = 3;

    public Vec Jump,
        RestMantissa,
        RestExponent;

    /// <summary>The chance of resting, flushed to zero where only the wide-range path could tell.</summary>
    public readonly Vec Rest
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => RestMantissa * Exponential.PowerOfTwo(RestExponent);
    }

    /// <summary>That of a step, among those that are kept for a batch.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Spacing* At(StepBlock steps, int step) => (Spacing*)steps.Kept[step];

    /// <param name="distance">In units of the scale. Where it is NaN, the whole matrix applies.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Set(Vec distance)
    {
        // An infinite distance keeps a finite exponent, as the least likelihood does.
        Vector<long> isKnown = Vector.Equals(distance, distance);
        Vec power = Lanes.Max(Vector.ConditionalSelect(isKnown, distance, Vec.One) * -Exponential.Log2E, new Vec(-1e290)),
            whole = Vector.Floor(power + new Vec(0.5)),
            excess = Exponential.LessOne(power - whole);
        RestMantissa = (excess + Vec.One) & Vector.AsVectorDouble(isKnown);
        RestExponent = Vector.ConditionalSelect(isKnown, whole, new Vec(WideNumber.ZeroExponent));
        Vec jump = Vector.ConditionalSelect(Vector.Equals(RestExponent, Vec.Zero), -excess, Vec.One - Rest);
        Jump = jump & Vector.AsVectorDouble(Vector.GreaterThan(jump, new Vec(2e-300)));
    }
}
