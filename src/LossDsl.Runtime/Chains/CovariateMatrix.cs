using System.Numerics.Tensors;
using LossDsl.Kernels;

namespace LossDsl;

/// <summary>
/// A row of the step after a site is the matrix's, times e^(effects . (covariates - centres)), normalised. The matrix is kept at a centre
/// among the data, since at covariates of zero it may lie beyond the range of doubles.
/// </summary>
internal sealed partial class CovariateMatrix : TransitionOperator
{
    /// <summary>A transition that is possible stays so when the matrix is moved to another centre.</summary>
    private const double Least = 1e-300;

    /// <summary>By covariate, how far it may be from its centre before a logit could overflow.</summary>
    private readonly double[] _reaches;

    /// <param name="space">The states.</param>
    /// <param name="matrix">At the centres.</param>
    /// <param name="names">Of the covariates.</param>
    /// <param name="centres">By covariate.</param>
    /// <param name="effects">By cell and covariate. Only their differences within a row matter.</param>
    public CovariateMatrix(CompiledSpace space, double[] matrix, string[] names, double[] centres, double[] effects)
        : base(space, matrix)
    {
        (Names, Centres) = (names, centres);
        Effects =
        [
            .. from cell in Enumerable.Range(0, matrix.Length)
            from c in Enumerable.Range(0, names.Length)
            select matrix[cell] > 0 ? effects[cell * names.Length + c] - effects[Baseline(cell / States) * names.Length + c] : 0,
        ];
        _reaches = [.. names.Select((_, c) => Math.Min(double.MaxValue, 1e280 / Effects.Chunk(names.Length).Max(row => Math.Abs(row[c]))))];
    }

    public string[] Names { get; }

    public double[] Centres { get; }

    /// <summary>By cell and covariate. Those of a row's <see cref="Baseline"/> are zero.</summary>
    public double[] Effects { get; }

    public override bool IsUniform => false;

    public override int InputWidth => Names.Length;

    public override double[] MatrixAtZero => field ??= At(new double[Names.Length], least: 0);

    /// <summary>An operator with these covariates. Any that it had keep their effects, and the others have none.</summary>
    public static CovariateMatrix Around(TransitionOperator steps, string[] names)
    {
        if (Array.FindIndex(names, string.IsNullOrWhiteSpace) is >= 0 and int blank)
            throw new ArgumentException(Invariant($"Covariate {blank} has no name."), nameof(names));

        if (names.Where((name, c) => Array.IndexOf(names, name) < c).FirstOrDefault() is { } repeated)
            throw new ArgumentException($"The covariate '{repeated}' is named twice.", nameof(names));

        var known = steps as CovariateMatrix;
        if (known?.Names.Except(names).FirstOrDefault() is { } lost)
            throw new ArgumentException($"names leaves out '{lost}', which the model has. Start from a model without it.", nameof(names));

        int[] sources = [.. names.Select(name => Array.IndexOf(known?.Names ?? [], name))];
        return new(
            steps.Space,
            steps.Matrix,
            names,
            [.. sources.Select(c => c < 0 ? 0 : known!.Centres[c])],
            [.. steps.Matrix.SelectMany((_, cell) => sources.Select(c => c < 0 ? 0 : known!.Effects[cell * known.InputWidth + c]))]
        );
    }

    /// <summary>The cell that a row's effects are measured against: its hold, or else its first transition that is possible.</summary>
    public int Baseline(int from) =>
        Matrix[from * (States + 1)] > 0 ? from * (States + 1) : Array.FindIndex(Matrix, from * States, probability => probability > 0);

    public int IndexOf(string name) =>
        Array.IndexOf(Names, name) is >= 0 and int index
            ? index
            : throw new ArgumentException($"name is '{name}', but the model's covariates are {string.Join(", ", Names)}.", nameof(name));

    /// <summary>The same steps, kept at other centres.</summary>
    public CovariateMatrix CentredOn(double[] centres) => new(Space, At(centres, Least), Names, centres, Effects);

    public void CheckEffect(int cell, int covariate, double effect)
    {
        string? rule =
            !double.IsFinite(effect) ? "finite"
            : effect == 0 ? null
            : Matrix[cell] == 0 ? "0, as that transition is impossible"
            : cell == Baseline(cell / States) ? "0, as the other effects from there are measured against it"
            : null;
        if (rule is not null)
        {
            throw new ArgumentException(
                Invariant($"The effect of {Names[covariate]} on {NameOf(cell)} is {effect}, but must be {rule}."),
                nameof(effect)
            );
        }
    }

    /// <summary>The same matrix at covariates of zero, with one effect changed.</summary>
    public CovariateMatrix WithEffect(int cell, int covariate, double effect)
    {
        CheckEffect(cell, covariate, effect);
        double[] effects = [.. Effects],
            matrix = [.. Matrix];
        double shift = (effect - effects[cell * InputWidth + covariate]) * Centres[covariate];
        effects[cell * InputWidth + covariate] = effect;
        if (shift != 0)
        {
            Span<double> row = matrix.AsSpan(cell - cell % States, States);
            TensorPrimitives.Negate(MatrixCosts.AsSpan(cell - cell % States, States), row);
            matrix[cell] += shift;
            Logs.Softmax(row);
        }

        return matrix.Zip(Matrix).All(pair => pair.First >= Math.Min(Least, pair.Second))
            ? new(Space, matrix, Names, Centres, effects)
            : throw new ArgumentOutOfRangeException(
                nameof(effect),
                Invariant($"effect is {effect}, which rules out a transition where {Names[covariate]} is near {Centres[covariate]}.")
            );
    }

    public CovariateMatrix With(double[] matrix, double[] effects) => new(Space, matrix, Names, Centres, effects);

    public override TransitionOperator With(double[] other) => With(other, Effects);

    public override TransitionOperator Rearranged(int[] cells) =>
        With(
            [.. cells.Select(cell => Matrix[cell])],
            [.. cells.SelectMany(cell => Effects[(cell * InputWidth)..((cell + 1) * InputWidth)])]
        );

    public override ReadOnlySpan<double> InputsOf(in Observations observations) => observations.Covariates;

    public override Observations WithInputs(Observations observations, ReadOnlySpan<double> inputs) =>
        observations with
        {
            Covariates = inputs,
        };

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Validate(in Observations observations, int sites)
    {
        ReadOnlySpan<double> values = observations.Covariates;
        if (values.Length != (long)sites * InputWidth)
            throw WrongCount(values.Length, (long)sites * InputWidth);

        for (int c = 0, width = InputWidth; c < width; c++)
        {
            var (centre, reach) = (Centres[c], _reaches[c]);
            for (int i = c; i < values.Length; i += width)
            {
                if (!(Math.Abs(values[i] - centre) <= reach))
                    throw WrongValue(values[i], i);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override ReadOnlySpan<double> Costs(ReadOnlySpan<double> inputs, int site, int from, Span<double> room)
    {
        Span<double> shares = stackalloc double[States];
        for (int first = 0; first < room.Length; first += States)
        {
            Span<double> row = Logits(inputs, site, from++, room.Slice(first, States));

            // A huge logit would round the sum's logarithm away.
            Logs.SubtractTops(row, States);
            row.CopyTo(shares);
            TensorPrimitives.Subtract(Logs.Softmax(shares), row, row);
        }

        return room;
    }

    public override ReadOnlySpan<double> Rows(ReadOnlySpan<double> inputs, int site, int from, Span<double> room)
    {
        for (int first = 0; first < room.Length; first += States)
            Logs.Softmax(Logits(inputs, site, from++, room.Slice(first, States)));

        return room;
    }

    /// <summary>The logarithms of a row, but for a constant.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Span<double> Logits(ReadOnlySpan<double> inputs, int site, int from, Span<double> row)
    {
        ReadOnlySpan<double> covariates = inputs.Slice(site * InputWidth, InputWidth);
        for (int k = 0, cell = from * States; k < row.Length; k++, cell++)
        {
            row[k] = -MatrixCosts[cell];
            for (int c = 0; c < covariates.Length; c++)
                row[k] += Effects[cell * covariates.Length + c] * (covariates[c] - Centres[c]);
        }

        return row;
    }

    private double[] At(double[] covariates, double least) =>
        covariates.SequenceEqual(Centres) || !Effects.AsSpan().ContainsAnyExcept(0)
            ? Matrix
            :
            [
                .. Rows(covariates, site: 0, from: 0, new double[Matrix.Length])
                    .ToArray()
                    .Zip(Matrix, (moved, given) => given > 0 ? Math.Max(moved, least) : 0),
            ];

    private ArgumentException WrongCount(int given, long needed)
    {
        var (site, c) = Math.DivRem(Math.Min(given, needed), InputWidth);
        return new(
            Invariant($"Covariates has {given} values, but must have {needed}: {string.Join(", ", Names)} for each site in turn. ")
                + Invariant($"The first that is {(given < needed ? "missing" : "left over")} is {Names[c]} at site {site}."),
            nameof(Observations.Covariates)
        );
    }

    private ArgumentException WrongValue(double value, int index)
    {
        string problem =
            double.IsNaN(value) ? "A covariate cannot be missing: fill it in, or end the sequence before that site"
            : double.IsFinite(value) ? "That is too large to multiply by its effects"
            : "It must be finite";
        return new(
            Invariant($"The covariate {Names[index % InputWidth]} is {value} at site {index / InputWidth}. {problem}."),
            nameof(Observations.Covariates)
        );
    }
}
