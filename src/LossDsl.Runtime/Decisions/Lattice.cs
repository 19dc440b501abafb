namespace LossDsl.Decisions;

/// <summary>
/// A least-cost-path problem, with whatever limits a path beyond its neighbouring pairs. Each site has a row of costs: what each
/// state costs there, and then what each formula for its pair with the next site costs.
/// </summary>
internal sealed class Lattice
{
    /// <summary>Rows that several passes read are all kept, up to this many numbers.</summary>
    public const int MostKept = 1 << 25;

    private readonly int[] _ends;
    private int _end;

    /// <param name="states">The number of states.</param>
    /// <param name="lengths">The sequences.</param>
    /// <param name="formulas">The number of distinct costs that a site's pairs have.</param>
    /// <param name="formulaOf">By pair of states, its formula; negative if a path may not take it.</param>
    public Lattice(int states, ImmutableArray<int> lengths, int formulas, int[] formulaOf)
    {
        (States, Lengths, Width, FormulaOf) = (states, lengths, states + formulas, formulaOf);
        Sequences = [.. SequenceLengths.Ranges(lengths)];
        _ends = [.. Sequences.Select(sequence => sequence.End)];
    }

    public delegate void RowWriter(int site, (int Start, int End) sequence, Span<double> row);

    public int States { get; }

    public ImmutableArray<int> Lengths { get; }

    /// <summary>Those that have any sites.</summary>
    public (int Start, int End)[] Sequences { get; }

    public int Sites => _ends is [.., var last] ? last : 0;

    /// <summary>The numbers in a row.</summary>
    public int Width { get; }

    public int[] FormulaOf { get; }

    /// <summary>By state, the formula that most changes into it have; null if none stands out.</summary>
    public int[]? UsualFormulaInto { get; init; }

    public SegmentBounds? Bounds { get; init; }

    /// <summary>Whether the last sequence goes on beyond these sites, so that its last segment need not be long enough yet.</summary>
    public bool GoesOn { get; init; }

    /// <summary>The most segments over all sequences.</summary>
    public int? MaxSegments { get; init; }

    /// <summary>The changes that a path starts out with; 0 without a budget, where they are not counted.</summary>
    public int Changes => MaxSegments is { } most ? Math.Min(most, Sites) - Sequences.Length : 0;

    /// <summary>Writes the rows as they are needed, in any order and perhaps again. Without it, all are kept.</summary>
    public RowWriter? Writer { get; init; }

    /// <summary>The numbers in the rows that are written at a time. By default they stay in the cache.</summary>
    public int WrittenAtOnce { get; init; } = 1 << 13;

    /// <summary>The rows at hand, from that of <see cref="First"/> on. A vector's room follows the last.</summary>
    public double[] Rows { get; private set; } = [];

    public int First { get; private set; }

    /// <summary>A model's negative log-probabilities, less a constant that every path has.</summary>
    public static Lattice Of(MarkovChain chain, Emission emission, Observations observations, int sites, out double removed)
    {
        int states = chain.States;
        ImmutableArray<int> lengths = observations.LengthsOf(sites);
        double[] logs = emission.LogLikelihoods(observations, lengths),
            inputs = chain.Steps.InputsOf(observations).ToArray();
        removed = Logs.SubtractTops(logs, states, observations.Weights);
        return new(states, lengths, states * states, [.. Enumerable.Range(0, states * states)])
        {
            WrittenAtOnce = MostKept,
            Writer = (site, sequence, row) =>
            {
                for (int k = 0; k < states; k++)
                {
                    row[k] =
                        (site == sequence.Start ? chain.InitialCosts[k] : 0)
                        + (site + 1 == sequence.End ? chain.Space.EndCosts?[k] ?? 0 : 0)
                        - logs[site * states + k];
                }

                if (site + 1 < sequence.End)
                    chain.Steps.Costs(inputs, site, from: 0, row[states..]).CopyTo(row[states..]);
            },
        };
    }

    /// <summary>Makes room for every site's row, which the caller then writes.</summary>
    public void KeepAll(Buffers buffers) =>
        (Rows, _end) = (
            buffers.Get<Table<RowWriter, double>>().Reserve(Check.TableSize(Sites, Width, "A table of expected costs") + Vec.Count),
            Sites
        );

    /// <summary>Brings a site's row to hand, and says where it starts.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int RowOf(int site)
    {
        if (site < First || site >= _end)
            WriteAround(site);

        return (site - First) * Width;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Call(int site, int state)
    {
        int row = RowOf(site);
        return Rows[row + state];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Pair(int site, int from, int to) =>
        FormulaOf[from * States + to] is >= 0 and int formula ? Call(site, States + formula) : double.PositiveInfinity;

    public int MinLength(int state) => Bounds?.Min?[state] ?? 1;

    public int MaxLength(int state) => Bounds?.Max?[state] ?? int.MaxValue;

    /// <summary>The index in <see cref="Sequences"/> of the one that holds a site.</summary>
    public int SequenceOf(int site) => Array.BinarySearch(_ends, site) is var found && found < 0 ? ~found : found + 1;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WriteAround(int site)
    {
        int count = Math.Min(Sites, WrittenAtOnce / Width + 1);
        Rows = Rows is [] ? new double[count * Width + Vec.Count] : Rows;
        First = site - site % count;
        _end = First + Math.Min(count, Sites - First);
        for (int at = First, sequence = SequenceOf(at); at < _end; at++)
        {
            sequence += at == _ends[sequence] ? 1 : 0;
            Writer!(at, Sequences[sequence], Rows.AsSpan((at - First) * Width, Width));
        }
    }
}
