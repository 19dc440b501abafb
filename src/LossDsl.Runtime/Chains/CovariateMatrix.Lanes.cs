using LossDsl.Kernels;

namespace LossDsl;

// With few states, a batch keeps its matrices for the backward recursion. With more it keeps only covariates, and works them out again.
internal sealed unsafe partial class CovariateMatrix
{
    /// <summary>While every logit to the base 2 is within this of its baseline's, no row's greatest needs finding.</summary>
    private const double Mild = 450;

    /// <summary>With this many states, the longest batch's matrices take a few megabytes.</summary>
    private const int MostStatesToKeep = 6;

    protected override int KeptWidth => InputWidth;

    /// <summary>For each cell, its logit at the centres and then its effects, to the base 2 and against its row's baseline.</summary>
    private double[] Coefficients =>
        field ??= [
            .. Effects
                .Chunk(InputWidth)
                .SelectMany((effects, cell) => effects.Prepend(MatrixCosts[Baseline(cell / States)] - MatrixCosts[cell]))
                .Select(term => term * Exponential.Log2E),
        ];

    /// <summary>By covariate, how far from its centre the logits are sure to be <see cref="Mild"/>.</summary>
    private double[] MildReaches =>
        field ??= [
            .. Names.Select(
                (_, c) =>
                    Coefficients
                        .Chunk(1 + InputWidth)
                        .Where(terms => double.IsFinite(terms[0]))
                        .Min(terms => (Mild - Math.Abs(terms[0])) / (InputWidth * Math.Abs(terms[1 + c]) + 1e-300))
            ),
        ];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Keep(StepBlock steps, int first, int count)
    {
        nint width = InputWidth;
        for (nint c = 0; c < width; c++)
        {
            double centre = Centres[c];
            for (int lane = 0; lane < Vec.Count; lane++)
            {
                var (start, known) = steps.Sites(lane, first, count);
                double* covariate = steps.Inputs + start * width + c,
                    kept = (double*)(steps.Kept[first] + c) + lane;
                for (int site = 0; site < count; site++, covariate += width, kept += width * Vec.Count)
                    *kept = site < known ? *covariate - centre : 0;
            }

            Vec reach = Vec.Zero;
            for (int step = first; step < first + count; step++)
                reach = Lanes.Max(reach, Vector.Abs(steps.Kept[step][c]));

            steps.IsMild &= Vector.LessThanOrEqualAll(reach, new Vec(MildReaches[c]));
        }

        steps.Loaded = States <= MostStatesToKeep ? first & ~3 : -1;
    }

    /// <summary>Four steps' matrices are worked out together, as one alone would leave the multipliers waiting.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Load(StepBlock steps, int step)
    {
        if (steps.Form != Form.Scaled)
        {
            base.Load(steps, step);
        }
        else if (steps.IsMild && States <= MostStatesToKeep)
        {
            for (; steps.Loaded <= step; steps.Loaded += 4)
                WriteFour(steps.Kept[steps.Loaded], steps.Scratch + steps.Loaded * States * States);

            steps.Matrix = steps.Scratch + step * States * States;
        }
        else if (steps.IsMild)
        {
            if (steps.Loaded != (step & ~3))
                WriteFour(steps.Kept[steps.Loaded = step & ~3], steps.Scratch);

            steps.Matrix = steps.Scratch + (step & 3) * States * States;
        }
        else
        {
            WriteLogits(steps.Kept[step], steps.Matrix);
            Exponential.InPlace(steps.Matrix, States * States);
            for (Vec* row = steps.Matrix, end = row + States * States; row < end; row += States)
                Normalize(row, States);
        }
    }

    protected override int MatricesFor(int steps) => States <= MostStatesToKeep ? steps + 3 : base.MatricesFor(steps);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void WriteCosts(StepBlock steps, int step)
    {
        int states = States,
            cells = states * states;
        Vec* sums = steps.Scratch;
        WriteLogits(steps.Kept[step], steps.Matrix);
        new Span<Vec>(steps.Matrix, cells).CopyTo(new(sums, cells));
        Exponential.InPlace(sums, cells);
        for (int j = 0; j < states; j++)
            sums[j] = Sum(sums + j * states, states);

        Logarithm.InPlace(new Span<double>(sums, (states + 3) / 4 * 4 * Vec.Count));
        for (int j = 0, cell = 0; j < states; j++)
        {
            for (int k = 0; k < states; k++, cell++)
                steps.Matrix[cell] = sums[j] - steps.Matrix[cell] * (1 / Exponential.Log2E);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vec Sum(Vec* row, nint states)
    {
        Vec sum = row[0];
        for (nint k = 1; k < states; k++)
            sum += row[k];

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Normalize(Vec* row, nint states)
    {
        Vec norm = Vec.One / Sum(row, states);
        for (nint k = 0; k < states; k++)
            row[k] *= norm;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WriteFour(Vec* covariates, Vec* row)
    {
        nint states = States,
            cells = states * states,
            width = Names.Length;
        fixed (double* coefficients = Coefficients)
        {
            double* terms = coefficients;
            for (nint j = 0; j < states; j++, row += states)
            {
                for (nint k = 0; k < states; k++, terms += 1 + width)
                {
                    // A hold is the baseline if it is possible.
                    if (k == j || terms[0] == double.NegativeInfinity)
                    {
                        row[k] = row[k + cells] = row[k + 2 * cells] = row[k + 3 * cells] = terms[0] == 0 ? Vec.One : Vec.Zero;
                        continue;
                    }

                    Quad logits = new(terms[0]);
                    for (nint i = 0; i < width; i++)
                    {
                        var four = new Quad(covariates[i], covariates[i + width], covariates[i + 2 * width], covariates[i + 3 * width]);
                        logits = logits.Plus(four, terms[1 + i]);
                    }

                    Exponential.Write(logits, row + k, cells);
                }

                var (a, b, c, d) = (Vec.Zero, Vec.Zero, Vec.Zero, Vec.Zero);
                for (Vec* cell = row; cell < row + states; cell++)
                    (a, b, c, d) = (a + *cell, b + cell[cells], c + cell[2 * cells], d + cell[3 * cells]);

                (a, b, c, d) = (Vec.One / a, Vec.One / b, Vec.One / c, Vec.One / d);
                for (Vec* cell = row; cell < row + states; cell++)
                {
                    *cell *= a;
                    cell[cells] *= b;
                    cell[2 * cells] *= c;
                    cell[3 * cells] *= d;
                }
            }
        }
    }

    /// <summary>To the base 2, with the greatest of each row at 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WriteLogits(Vec* covariates, Vec* row)
    {
        nint states = States,
            width = Names.Length;
        fixed (double* coefficients = Coefficients)
        {
            double* terms = coefficients;
            for (Vec* end = row + states * states; row < end; row += states)
            {
                Vec top = new(double.MinValue);
                for (nint k = 0; k < states; k++, terms += 1 + width)
                {
                    Vec logit = Lanes.MultiplyAdd(new(terms[1]), covariates[0], new(terms[0]));
                    for (nint c = 1; c < width; c++)
                        logit = Lanes.MultiplyAdd(new(terms[1 + c]), covariates[c], logit);

                    top = Lanes.Max(top, row[k] = logit);
                }

                for (nint k = 0; k < states; k++)
                    row[k] -= top;
            }
        }
    }
}
