using LossDsl.Kernels;

namespace LossDsl;

/// <summary>
/// Whatever gives the step from a site to the next. This class is the plain matrix. Another kind must override <see cref="IsUniform"/>
/// and <see cref="Costs"/>, and every recursion then works with it; the other virtual members say what it reads, or make it faster.
/// </summary>
/// <param name="space">Its states.</param>
/// <param name="matrix">By rows. Whatever the kind, it also stands for the step after a sequence's last site.</param>
internal partial class TransitionOperator(CompiledSpace space, double[] matrix)
{
    public CompiledSpace Space => space;

    public int States { get; } = space.Count;

    public double[] Matrix => matrix;

    /// <summary>The matrix as a user knows it, for a kind that keeps its own at other inputs.</summary>
    public virtual double[] MatrixAtZero => matrix;

    public double[] MatrixCosts
    {
        get => field ??= [.. matrix.Select(probability => -Math.Log(probability))];
        init;
    }

    /// <summary>The matrix by columns and then its diagonal, each filled up with zeros to whole vectors.</summary>
    public double[] Columns =>
        field ??= [
            .. from to in Enumerable.Range(0, States + 1)
            from j in Enumerable.Range(0, (States + Vec.Count - 1) / Vec.Count * Vec.Count)
            select j < States ? matrix[j * States + (to < States ? to : j)] : 0,
        ];

    /// <summary>Whether every step is the matrix.</summary>
    public virtual bool IsUniform => true;

    /// <summary>How many numbers it reads of each site's observations. Those are its inputs.</summary>
    public virtual int InputWidth => 0;

    public string NameOf(int cell) => $"{space.Names[cell / States]} to {space.Names[cell % States]}";

    /// <summary>By rows, the transitions that some step can take.</summary>
    public virtual bool[] Possible() => [.. matrix.Select(probability => probability > 0)];

    /// <summary>The same kind of operator around another matrix.</summary>
    public virtual TransitionOperator With(double[] other) => new(space, other);

    /// <summary>The same steps between renamed states: each cell takes what the one given for it had.</summary>
    public virtual TransitionOperator Rearranged(int[] cells) => With([.. cells.Select(cell => matrix[cell])]);

    public virtual ReadOnlySpan<double> InputsOf(in Observations observations) => [];

    public virtual Observations WithInputs(Observations observations, ReadOnlySpan<double> inputs) => observations;

    /// <summary>Checks the inputs of observations whose lengths are known to be right.</summary>
    public virtual void Validate(in Observations observations, int sites)
    {
        if (!observations.Covariates.IsEmpty)
        {
            throw new ArgumentException(
                Invariant($"Covariates gives {observations.Covariates[0]} for covariate 0 at site 0, but the model has no covariates. ")
                    + "Name them with WithCovariates, or leave them out.",
                nameof(observations.Covariates)
            );
        }
    }

    /// <summary>Checks that a site's inputs can follow those of the site before it. A message gives the site this index.</summary>
    public virtual void CheckFollows(ReadOnlySpan<double> inputs, int site, long index) { }

    /// <summary>
    /// The negative logarithms of the step after a site, for as many rows from one on as the room holds. They may lie in it.
    /// </summary>
    public virtual ReadOnlySpan<double> Costs(ReadOnlySpan<double> inputs, int site, int from, Span<double> room) =>
        MatrixCosts.AsSpan(from * States, room.Length);

    /// <summary>The same rows as probabilities.</summary>
    public virtual ReadOnlySpan<double> Rows(ReadOnlySpan<double> inputs, int site, int from, Span<double> room)
    {
        if (IsUniform)
            return matrix.AsSpan(from * States, room.Length);

        System.Numerics.Tensors.TensorPrimitives.Negate(Costs(inputs, site, from, room), room);
        for (int row = 0; row < room.Length; row += States)
            Logs.Softmax(room.Slice(row, States));

        return room;
    }

    /// <summary>For a kind whose step either follows the matrix or holds, the chance of the former.</summary>
    public virtual double MatrixShare(ReadOnlySpan<double> inputs, int site) => 1;

    /// <summary>Draws the state that follows a site's. The room is for one row.</summary>
    public virtual int Draw(Random random, ReadOnlySpan<double> inputs, int site, int from, Span<double> room) =>
        Shares.Draw(random, Rows(inputs, site, from, room));
}
