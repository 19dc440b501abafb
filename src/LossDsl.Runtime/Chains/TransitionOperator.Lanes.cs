using LossDsl.Kernels;

namespace LossDsl;

// The steps in lanes. A kernel takes one matrix, so it gets a whole block if the steps share one, and otherwise a site at a time.
internal unsafe partial class TransitionOperator
{
    public ChainKernel Kernel => Space.Kernel ?? Looped;

    protected LoopedChain Looped => field ??= new(States, SharesMatrix(Form.Scaled) ? Matrix : null);

    /// <summary>How many vectors <see cref="Keep"/> writes for a step.</summary>
    protected virtual int KeptWidth => 0;

    private WideChain Wide => field ??= new(States, Possible());

    /// <summary>Whether a kernel can take many sites with the one matrix.</summary>
    public virtual bool SharesMatrix(Form form) => IsUniform;

    /// <summary>Makes ready for a batch of this many steps.</summary>
    public void Begin(StepBlock steps, Form form, int count)
    {
        int cells = States * States;
        steps.Memory.Rewind();
        (steps.Form, steps.IsMild) = (form, true);
        steps.Matrix = steps.Memory.Take(cells + 3);
        steps.Exponents = steps.Memory.Take(form == Form.Wide ? cells : 0);
        steps.Scratch = steps.Memory.Take(IsUniform ? 0 : MatricesFor(count) * cells + 3);
        steps.Kept = steps.Memory.Take(count + 3, KeptWidth);
        double[]? shared =
            !SharesMatrix(form) ? null
            : form == Form.Costs ? MatrixCosts
            : Matrix;
        for (int cell = 0; cell < shared?.Length && (steps.Copied.Cells != shared || steps.Copied.Form != form); cell++)
        {
            steps.Matrix[cell] = new(shared[cell]);
            if (form == Form.Wide && WideNumber.Of(shared[cell]) is var (mantissa, exponent))
                (steps.Matrix[cell], steps.Exponents[cell]) = (new(mantissa), new(exponent));
        }

        steps.Copied = (shared, form);
    }

    /// <summary>Turns the inputs of some steps into what is kept of them. It comes before any other use of those steps.</summary>
    public virtual void Keep(StepBlock steps, int first, int count) { }

    /// <summary>Gives the kernels the matrix of one step, unless all have the same.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public virtual void Load(StepBlock steps, int step)
    {
        if (steps.Copied.Cells is not null)
            return;

        WriteCosts(steps, step);
        if (steps.Form == Form.Costs)
            return;

        for (int cell = 0; cell < States * States; cell++)
            steps.Matrix[cell] *= -Exponential.Log2E;

        if (steps.Form == Form.Wide)
            Exponential.InPlace(steps.Matrix, steps.Exponents, States * States);
        else
            Exponential.InPlace(steps.Matrix, States * States);
    }

    /// <summary>Takes a block through the forward recursion or the backward one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Sweep(ChainBlock block, bool isForward)
    {
        var (first, count, isWide) = (block.First, block.Sites, block.Steps.Form == Form.Wide);
        if (!isForward && !isWide && block.PairRows[0] != null)
            block.Alpha.CopyTo(new Span<Vec>(block.AlphaCopies[0], count * States));

        block.Sites = block.Steps.Copied.Cells is null ? 1 : count;
        for (int done = 0; done < count; done += block.Sites)
        {
            Load(block.Steps, block.First = first + (isForward ? done : count - done - block.Sites));
            if (isWide && isForward)
                Wide.Forward(block);
            else if (isWide)
                Wide.Backward(block);
            else if (isForward)
                Forward(block);
            else
                Backward(block);
        }

        (block.First, block.Sites) = (first, count);
    }

    /// <summary>Takes out of some steps' pair probabilities whatever is no evidence for the matrix.</summary>
    public virtual void KeepEvidenceOfMatrix(StepBlock steps, int first, int count, Vec* pairs) { }

    /// <summary>How many matrices the scratch has room for, in a batch of this many steps.</summary>
    protected virtual int MatricesFor(int steps) => 4;

    protected virtual void Forward(ChainBlock block) => Kernel.Forward(block);

    protected virtual void Backward(ChainBlock block)
    {
        Kernel.Backward(block);
        if (block.PairRows[0] != null)
            PairProducts.Write(block);
    }

    /// <summary><see cref="Costs"/> in lanes.</summary>
    protected virtual void WriteCosts(StepBlock steps, int step)
    {
        var room = new Span<double>(steps.Scratch, States * States);
        for (int lane = 0; lane < Vec.Count; lane++)
        {
            var (site, count) = steps.Sites(lane, step, 1);
            Lanes.Write(count == 0 ? MatrixCosts : Costs(new(steps.Inputs, (site + 2) * InputWidth), site, 0, room), steps.Matrix, lane);
        }
    }
}
