using LossDsl.Chunking;
using LossDsl.Kernels;

namespace LossDsl.Inference;

/// <summary>A hidden Markov model and its data, as a sweep reads them.</summary>
internal readonly unsafe record struct ObservedChain(MarkovChain Chain, Emission Emission, PinnedObservations Data = default)
{
    /// <summary>Pins the observations, and takes a sweep over them.</summary>
    /// <exception cref="ImpossibleDataException">No path explains them.</exception>
    public void Sweep<TSweep>(ref TSweep sweep, in Observations observations, RunOptions options, Buffers buffers, bool seesAhead = true)
        where TSweep : struct, IChainSweep
    {
        fixed (
            double* values = observations.Values,
                weights = observations.Weights,
                inputs = Chain.Steps.InputsOf(observations),
                table = Emission.Tabulate(observations, buffers, seesAhead, options.CancellationToken)
        )
        fixed (short* labels = observations.Labels)
        {
            sweep.Model = this with { Data = new(values, weights, inputs, labels, Emission.Dimension) { Table = table } };
            var (chunks, messages, path) = sweep.Joins;
            if (!ChunkSchedule<TSweep>.TryRun(sweep, chunks, options, buffers) || (messages is null && !double.IsFinite(path!.TotalCost())))
                throw ForwardPass.Explain(sweep.Model, chunks, buffers);
        }
    }

    public void BeginSteps(StepBlock steps, Batch batch, Form form)
    {
        (steps.Lanes, steps.IsOneStretch) = (batch.Lanes, batch.Count == 1);
        steps.Inputs = Data.Inputs;
        Chain.Steps.Begin(steps, form, batch.Longest);
    }
}

internal interface IChainSweep : ISweep
{
    ObservedChain Model { get; set; }
}
