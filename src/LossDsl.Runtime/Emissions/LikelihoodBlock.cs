using LossDsl.Kernels;

namespace LossDsl;

/// <summary>
/// Some sites whose log-likelihoods an emission works out together. Each element of a vector is a site of its own, and they come in no
/// particular order. All its spans have the same length. They and the block are valid only during the call that is given it.
/// </summary>
public sealed unsafe partial class LikelihoodBlock
{
    private readonly VectorBuffer _memory = new();
    private readonly List<VectorBuffer> _scratch = [];
    private Vec* _values;
    private int _dimension,
        _states,
        _scratchTaken;
    private bool _hasGaps;

    internal LikelihoodBlock() { }

    /// <summary>How many vectors each of the block's spans has.</summary>
    internal int Length { get; private set; }

    /// <summary>After the columns and the states comes a row that has all bits set for the sites that are not wholly missing.</summary>
    private Vec* Seen => Row(_dimension + _states);

    /// <summary>
    /// One of the numbers that are observed at each site. A wholly missing site needs no care, as its result is not used. With several
    /// numbers a site, some may be NaN.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<Vec> Values(int column = 0) =>
        new(Row((uint)column < (uint)_dimension ? column : Refuse(column, _dimension)), Length);

    /// <summary>Receives the sites' log-likelihoods in the state that has this position. Each must be finite or minus infinity.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<Vec> Results(int state) => new(Row(_dimension + ((uint)state < (uint)_states ? state : Refuse(state, _states))), Length);

    /// <summary>Room for work that the states share. Each call gives another span, with arbitrary contents.</summary>
    public Span<Vec> Scratch()
    {
        if (_scratchTaken == _scratch.Count)
            _scratch.Add(new());

        return new(_scratch[_scratchTaken++].Reserve(Length), Length);
    }

    /// <summary>Makes room, and returns where the columns go, one after another.</summary>
    internal Vec* Begin(int length, int dimension, int states)
    {
        (Length, _dimension, _states, _scratchTaken) = (length, dimension, states, 0);
        return _values = _memory.Reserve((dimension + states + 1) * length);
    }

    /// <summary>Gives missing sites the values of one that was seen.</summary>
    /// <param name="marksResults">Whether to fill the results with NaN, so that one that is never written gets an error.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal void Prepare(bool marksResults)
    {
        Vector<long> isComplete = Vector<long>.AllBitsSet;
        for (Vec* value = _values, end = Row(_dimension); value < end; value++)
            isComplete &= Vector.Equals(*value, *value);

        for (Vec* result = Row(_dimension), end = marksResults ? Seen : result; result < end; result++)
            *result = new(double.NaN);

        if (_hasGaps = isComplete != Vector<long>.AllBitsSet)
            FillGaps();
    }

    /// <summary>Writes the results site by site, with 0 for a missing one. False if some may be NaN or plus infinity.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal bool TryWrite(Vec* destination)
    {
        Vector<long> isSound = Vector<long>.AllBitsSet;
        nint states = _states;
        for (int k = 0; k < states; k++)
        {
            Vec* results = Row(_dimension + k),
                end = results + Length;
            for (int i = 0; _hasGaps && i < Length; i++)
                results[i] &= Seen[i];

            // In twos. The sum is NaN or plus infinity if either is, and otherwise only for numbers that no logarithm reaches.
            Vec* target = destination + k;
            for (; results + 1 < end; results += 2, target += 2 * states)
                isSound &= Vector.LessThan((target[0] = results[0]) + (target[states] = results[1]), new Vec(double.PositiveInfinity));

            if (results < end)
                isSound &= Vector.LessThan(*target = *results, new Vec(double.PositiveInfinity));
        }

        return isSound == Vector<long>.AllBitsSet;
    }

    /// <summary>The same for consecutive sites that lie side by side in the vectors, and with no check.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal void Write(Span<double> destination)
    {
        long* seen = (long*)Seen;
        for (int k = 0, states = _states; k < states; k++)
        {
            double* results = (double*)Row(_dimension + k);
            for (int i = k, site = 0; i < destination.Length; i += states, site++)
                destination[i] = _hasGaps && seen[site] == 0 ? 0 : results[site];
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static int Refuse(int index, int count, [CallerArgumentExpression(nameof(index))] string? argument = null) =>
        Check.Index(index, count, argument);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vec* Row(int row) => _values + row * Length;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FillGaps()
    {
        Vec* seen = Seen;
        new Span<Vec>(seen, Length).Clear();
        for (int column = 0; column < _dimension; column++)
        {
            Vec* values = Row(column);
            for (int i = 0; i < Length; i++)
                seen[i] |= Vector.AsVectorDouble(Vector.Equals(values[i], values[i]));
        }

        int donor = new Span<long>(seen, Length * Vec.Count).IndexOfAnyExcept(0);
        for (int column = 0; column < _dimension && donor >= 0; column++)
        {
            Vec* values = Row(column);
            Vec standIn = new(((double*)values)[donor]);
            for (int i = 0; i < Length; i++)
                values[i] = Vector.ConditionalSelect(seen[i], values[i], standIn);
        }
    }
}
