using System.Numerics.Tensors;
using LossDsl.Kernels;

namespace LossDsl;

/// <summary>Across a distance d the matrix applies with the chance 1 - e^(-d / scale), and otherwise the state rests.</summary>
internal sealed unsafe class SpacedMatrix(CompiledSpace space, double[] matrix, double scale) : TransitionOperator(space, matrix)
{
    private readonly WideNumber[] _holds =
    [
        .. space.Names.Select(
            (name, k) =>
                space.Allowed[k * (space.Count + 1)]
                    ? WideNumber.Of(matrix[k * (space.Count + 1)])
                    : throw new ArgumentException(
                        $"Transitions that depend on distance hold over short distances, but the space forbids {name} to hold."
                    )
        ),
    ];

    public double Scale => scale;

    public override bool IsUniform => false;

    public override int InputWidth => 1;

    protected override int KeptWidth => Spacing.Width;

    private (int, int)[] EveryPair => field ??= [.. Matrix.Select((_, cell) => Math.DivRem(cell, States))];

    public override bool[] Possible() => [.. Matrix.Select((probability, cell) => probability > 0 || cell % (States + 1) == 0)];

    public override TransitionOperator With(double[] other) => new SpacedMatrix(Space, other, scale);

    public override ReadOnlySpan<double> InputsOf(in Observations observations) => observations.Positions;

    public override Observations WithInputs(Observations observations, ReadOnlySpan<double> inputs) =>
        observations with
        {
            Positions = inputs,
        };

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Validate(in Observations observations, int sites)
    {
        const string Name = nameof(observations.Positions);
        base.Validate(observations, sites);
        Check.Length(observations.Positions.Length, sites, "one for each site, because the model's transitions depend on distance", Name);
        Check.Each(observations.Positions, Domain.Finite, "site", Name);
        int start = 0;
        foreach (int length in observations.Lengths.IsEmpty ? [sites] : observations.Lengths)
        {
            for (int site = start + 1; site < start + length; site++)
                CheckFollows(observations.Positions, site, site);

            start += length;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public override void CheckFollows(ReadOnlySpan<double> inputs, int site, long index)
    {
        if (inputs[site] < inputs[site - 1])
        {
            throw new ArgumentException(
                Invariant($"Positions fall from {inputs[site - 1]} to {inputs[site]} at site {index}."),
                "Positions"
            );
        }
    }

    /// <summary>In a form that is accurate when small.</summary>
    public override double MatrixShare(ReadOnlySpan<double> inputs, int site) =>
        Math.Tanh(Distance(inputs, site) / 2) is >= 1e-300 and var half ? 2 * half / (1 + half) : 0;

    public override ReadOnlySpan<double> Costs(ReadOnlySpan<double> inputs, int site, int from, Span<double> room)
    {
        TensorPrimitives.Subtract(base.Costs(inputs, site, from, room), Math.Log(MatrixShare(inputs, site)), room);
        for (int hold = from; hold < room.Length; hold += States + 1)
            room[hold] = -Logs.Softmax([-room[hold], -Distance(inputs, site)]);

        return room;
    }

    public override ReadOnlySpan<double> Rows(ReadOnlySpan<double> inputs, int site, int from, Span<double> room)
    {
        TensorPrimitives.Multiply(Matrix.AsSpan(from * States, room.Length), MatrixShare(inputs, site), room);
        double rest = Math.Exp(-Distance(inputs, site));
        for (int hold = from; hold < room.Length; hold += States + 1)
            room[hold] += rest;

        return room;
    }

    public override int Draw(Random random, ReadOnlySpan<double> inputs, int site, int from, Span<double> room) =>
        random.NextDouble() >= MatrixShare(inputs, site) ? from : Shares.Draw(random, Matrix.AsSpan(from * States, States));

    public override bool SharesMatrix(Form form) => form == Form.Scaled;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Keep(StepBlock steps, int first, int count)
    {
        // The distances go where their spacings will.
        Spacing* spacings = Spacing.At(steps, first);
        for (int lane = 0; lane < Vec.Count; lane++)
        {
            var (start, known) = steps.Sites(lane, first, count);
            double* positions = steps.Inputs + start;
            for (int site = 0; site < count; site++)
                Lanes.At(&spacings[site].Jump, lane) = site < known ? positions[site + 1] - positions[site] : double.NaN;
        }

        for (int site = 0; site < count; site++)
            spacings[site].Set(spacings[site].Jump / scale);
    }

    /// <summary>A hold across a short distance says nothing of the matrix, unless the matrix was applied and chose it.</summary>
    public override void KeepEvidenceOfMatrix(StepBlock steps, int first, int count, Vec* pairs)
    {
        for (Spacing* spacing = Spacing.At(steps, first), end = spacing + count; spacing < end; spacing++, pairs += States * States)
        {
            for (int hold = 0; hold < States * States; hold += States + 1)
                pairs[hold] *= spacing->Jump * Matrix[hold] / Lanes.Max(spacing->Rest + spacing->Jump * Matrix[hold], new Vec(1e-300));
        }
    }

    protected override void Forward(ChainBlock block)
    {
        if (!Kernel.TrySpacedForward(block))
            Looped.Forward(block, Spacing.At(block.Steps, block.First));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void Backward(ChainBlock block)
    {
        Spacing* spacings = Spacing.At(block.Steps, block.First);
        if (!Kernel.TrySpacedBackward(block))
            Looped.Backward(block, spacings);

        if (block.PairRows[0] == null)
            return;

        // Those of the plain matrix have only the chance of a jump, and resting adds to the holds.
        PairProducts.Write(block);
        foreach (var (j, k) in block.FewPairs ?? EveryPair)
        {
            for (int site = 0; site < block.Sites; site++)
            {
                ref Vec pair = ref block.PairRows[site][j * States + k];
                pair *= spacings[site].Jump;
                if (j == k)
                {
                    pair +=
                        block.AlphaCopies[site][j]
                        * spacings[site].Rest
                        * block.LikelihoodRows[block.First + site + 1][j]
                        * *block.NormRows[site];
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void WriteCosts(StepBlock steps, int step)
    {
        // A state that the matrix never holds stays only by resting, however unlikely that is.
        Spacing* spacing = Spacing.At(steps, step);
        WideLanes jump = WideLanes.Of(spacing->Jump, Vec.Zero),
            rest = new(spacing->RestMantissa, spacing->RestExponent);
        Vec* logs = steps.Scratch;
        for (int j = 0; j < States; j++)
        {
            WideLanes hold = jump * new WideLanes(new(_holds[j].Mantissa), new(_holds[j].Exponent)) + rest;
            (logs[j], steps.Matrix[j * (States + 1)]) = (hold.Mantissa, hold.Exponent * (-1 / Exponential.Log2E));
        }

        logs[States] = spacing->Jump;
        Logarithm.InPlace(new Span<double>(logs, (States / 4 + 1) * 4 * Vec.Count));
        Vec change = Vector.ConditionalSelect(Vector.Equals(spacing->Jump, Vec.Zero), new Vec(double.NegativeInfinity), logs[States]);
        double[] costs = MatrixCosts;
        for (int j = 0, cell = 0; j < States; j++)
        {
            for (int k = 0; k < States; k++, cell++)
                steps.Matrix[cell] = j == k ? steps.Matrix[cell] - logs[j] : new Vec(costs[cell]) - change;
        }
    }

    private double Distance(ReadOnlySpan<double> positions, int site) => (positions[site + 1] - positions[site]) / scale;
}
