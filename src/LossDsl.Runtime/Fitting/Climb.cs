namespace LossDsl.Fitting;

/// <summary>Where the climb from one start ended. The arrays are by state.</summary>
internal sealed record Fit(
    MarkovChain Chain,
    Emission Emission,
    FitStatus Status,
    string Message,
    double LogLikelihood,
    ImmutableArray<double> History
)
{
    public required double[] Visits { get; init; }

    public required bool[] IsCollapsed { get; init; }

    public required bool[] IsIdentical { get; init; }

    /// <summary>By transition, whether covariates predict it perfectly. Null if no effects were fitted.</summary>
    public bool[]? IsSeparated { get; init; }
}

/// <summary>E and M steps in turn from one start, until they stop moving.</summary>
/// <param name="expectation">The E step.</param>
/// <param name="maximization">The M step.</param>
/// <param name="floors">Null if the emission stays as it is.</param>
/// <param name="options">When to stop.</param>
/// <param name="weight">The total weight of the sites that are not missing.</param>
internal sealed class Climb(Expectation expectation, Maximization maximization, ScaleFloors? floors, FitOptions options, double weight)
{
    /// <summary>The objective counts as at most this large for each site, so that one far outlier cannot make every gain look small.</summary>
    private const double LargestForASite = 10;

    /// <param name="chain">Where to start.</param>
    /// <param name="emission">Likewise.</param>
    /// <param name="observations">The data.</param>
    /// <param name="steps">The most to take.</param>
    /// <param name="onStep">Receives the number of each step that is done.</param>
    public Fit From(MarkovChain chain, Emission emission, Observations observations, int steps, Action<int>? onStep = null)
    {
        chain = maximization.Constrained(chain);
        bool[] isHeld = [.. chain.Initial.Select(_ => floors is null || options.MinScale is not null)];
        while (true)
        {
            // A state that vanishes is held to the usual floor and the climb begins again, as raising it would be a step down.
            Fit? fit = Ascend(chain, emission, observations, steps, isHeld, holdsVanishing: true, onStep);
            bool steppedDown = floors is not null && options.MinScale is null && fit?.History is [var start, var next, ..] && next < start;
            if (fit?.Status == FitStatus.Failed && isHeld.Contains(false))
                Array.Fill(isHeld, true);
            else if (fit is not null)
                return steppedDown && isHeld.Contains(true) ? Unheld(chain, emission, observations, steps, fit) : fit;
        }
    }

    /// <summary>For a start that is narrower than the usual floor.</summary>
    private Fit Unheld(MarkovChain chain, Emission emission, Observations observations, int steps, Fit held) =>
        Ascend(chain, emission, observations, steps, new bool[chain.States], holdsVanishing: false, onStep: null)
            is { Status: not FitStatus.Failed } fit
            ? fit
            : held;

    /// <summary>Null if some state has just been added to those that are held.</summary>
    private Fit? Ascend(
        MarkovChain chain,
        Emission emission,
        Observations observations,
        int steps,
        bool[] isHeld,
        bool holdsVanishing,
        Action<int>? onStep
    )
    {
        Counts counts = expectation.Of(chain, emission, observations);
        var history = ImmutableArray.CreateBuilder<double>();
        history.Add(counts.LogLikelihood + maximization.LogPrior(chain, emission));
        for (int step = 1; step <= steps; step++)
        {
            Counts before = counts;
            try
            {
                MarkovChain nextChain = maximization.Chain(chain, counts);
                Emission nextEmission = floors is null ? emission : maximization.Emission((ParametricEmission)emission, counts, isHeld);
                if (
                    holdsVanishing
                    && isHeld.Contains(false)
                    && TryHoldMore(floors!.AreVanishing((ParametricEmission)emission, counts), isHeld)
                )
                {
                    return null;
                }

                (counts, chain, emission) = (expectation.Of(nextChain, nextEmission, observations), nextChain, nextEmission);
            }
            catch (ArgumentException error)
            {
                return End(FitStatus.Failed, Invariant($"Step {step} failed: {error.Message}"));
            }

            history.Add(counts.LogLikelihood + maximization.LogPrior(chain, emission));
            onStep?.Invoke(step);

            // The first step may have to lift a scale to its floor, at a cost.
            if (!double.IsFinite(history[^1] - history[^2]) || (step > 1 && history[^1] < history[^2] - 1e-6 * (1 + Math.Abs(history[^1]))))
            {
                return End(
                    FitStatus.Failed,
                    Invariant(
                        $"Step {step} took the objective from {history[^2]} to {history[^1]}, so the emission's update does not maximise."
                    )
                );
            }

            if (IsAtTop(history, before, counts))
                return End(FitStatus.Converged, Invariant($"Converged at step {step}."));
        }

        return End(FitStatus.IterationLimit, Invariant($"Stopped at the limit of {steps} steps."));

        Fit End(FitStatus status, string message) =>
            new(chain, emission, status, message, counts.LogLikelihood, history.ToImmutable())
            {
                Visits = counts.Visits.ToArray(),
                IsCollapsed =
                    floors is null || status == FitStatus.Failed
                        ? new bool[chain.States]
                        : floors.AreCollapsed((ParametricEmission)emission, counts, isHeld),
                IsIdentical = new bool[chain.States],
            };
    }

    private static bool TryHoldMore(bool[] areVanishing, bool[] isHeld)
    {
        int before = isHeld.Count(held => held);
        for (int k = 0; k < isHeld.Length; k++)
            isHeld[k] |= areVanishing[k];

        return isHeld.Count(held => held) > before;
    }

    /// <summary>The gain is small and not growing, as it would be on leaving a saddle, and the expected counts have stopped moving too.</summary>
    private bool IsAtTop(ImmutableArray<double>.Builder history, Counts before, Counts after)
    {
        double gain = history[^1] - history[^2],
            small = options.MinGain * (1 + Math.Min(Math.Abs(history[^1]), LargestForASite * weight)),
            rounding = 2e-15 * Math.Abs(history[^1]);

        // This is about what the counts' change is worth, which rounding hides when an outlier makes the objective huge.
        double moved = 0;
        for (int cell = 0; cell < after.Transitions.Length; cell++)
        {
            moved +=
                Math.Pow(after.Transitions[cell] - before.Transitions[cell], 2) / (1 + after.Transitions[cell] + before.Transitions[cell]);
        }

        return moved < small
            && Math.Abs(gain) < small + rounding
            && gain <= rounding + (history.Count > 2 ? Math.Abs(history[^2] - history[^3]) : 0);
    }
}
