using System.Numerics.Tensors;

namespace LossDsl;

// What is probable after the data.
public sealed partial class Hmm<TSpace, TState>
{
    /// <summary>
    /// The states' probabilities and the mean observations at the sites that follow the data, or its last sequence if it has several.
    /// That sequence is taken to go on, so ForbidEnd plays no part.
    /// </summary>
    /// <param name="observations">The data so far.</param>
    /// <param name="horizon">How many sites to look ahead.</param>
    /// <param name="future">
    /// Their positions or covariates, if the model has any. The last site's covariates govern no step, and may be left out.
    /// </param>
    /// <param name="options">How to run.</param>
    /// <exception cref="ImpossibleDataException">No path explains the observations.</exception>
    public Forecast<TSpace, TState> Forecast(
        Observations observations,
        int horizon,
        ReadOnlySpan<double> future = default,
        RunOptions? options = null
    )
    {
        var (steps, states, sites) = (Chain.Steps, Chain.States, Validate(observations));
        var probabilities = new double[Check.TableSize(Check.AtLeast(horizon, 1), states, "A forecast")];
        if (steps.InputWidth == 0 && !future.IsEmpty)
            throw new ArgumentException("future is given, but the model has no covariates and no distance scale.", nameof(future));

        bool lacksLast = steps is CovariateMatrix && future.Length == (horizon - 1L) * steps.InputWidth;
        double[] inputs = [.. steps.InputsOf(observations), .. future, .. lacksLast ? ((CovariateMatrix)steps).Centres : []],
            room = new double[states];
        int[] lengths = [.. observations.LengthsOf(sites)];
        bool isUnseen = lengths[^1] == 0;
        lengths[^1] += horizon;
        try
        {
            steps.Validate(steps.WithInputs(new([]) { Lengths = lengths }, inputs), sites + horizon);
        }
        catch (ArgumentException error)
        {
            string need = Invariant($"future must describe sites {sites} to {sites + horizon - 1}, and is checked together with the data.");
            throw new ArgumentException($"{need} {error.Message}", error);
        }

        ReadOnlySpan<double> before = isUnseen ? [] : Filter(observations, options).AsSpan((sites - 1) * states);
        for (int ahead = 0; ahead < horizon; ahead++)
        {
            Span<double> next = probabilities.AsSpan(ahead * states, states);
            if (before.IsEmpty)
                Chain.Initial.CopyTo(next);

            for (int from = 0; from < before.Length; from++)
                TensorPrimitives.MultiplyAdd(steps.Rows(inputs, sites + ahead - 1, from, room), before[from], next, next);

            Shares.Normalize(next, next);
            before = next;
        }

        return new(probabilities, Emission);
    }
}
