using System.Collections.Immutable;

namespace Regimes;

internal static class Analysis
{
    private const int MostListed = 12;

    public static int Run<TSpace, TState>(TimeSeries series, MarkovLoss<TSpace, TState>[] losses)
        where TSpace : IStateSpace<TState>
        where TState : struct, Enum
    {
        // With StartFromData, these means only say which state is the lowest.
        ImmutableArray<TState> states = StateSpace<TSpace, TState>.States;
        double[] rising = [.. states.Select((_, index) => index + 1.0)];
        var start = StateSpace<TSpace, TState>.Hmm(
            StateSpace<TSpace, TState>.Uniform(),
            StateSpace<TSpace, TState>.Sticky(0.9),
            series.AreCounts ? Emissions.Poisson(rising) : Emissions.Gaussian(rising, 1)
        );
        var data = new Observations(series.Values) { Covariates = series.Covariates };
        start = start.WithCovariates(series.CovariateNames);
        var fit = start.Fit(
            data,
            new()
            {
                StartFromData = true,
                Restarts = series.Values.Length > 10_000 ? 2 : 20,
                MinGain = 1e-11,
                MaxIterations = 2000,
                KeepData = true,
            }
        );

        var emission = (ParametricEmission)fit.Model.Emission;
        Console.WriteLine(
            $"{series.Name}: {series.Values.Length} values, {states.Length} {(series.AreCounts ? "Poisson" : "normal")} regimes. {fit.Message}"
        );
        Console.WriteLine($"log-likelihood {fit.LogLikelihood:F4}, AIC {fit.Aic:F1}, BIC {fit.Bic:F1}");
        foreach (TState state in states)
        {
            string parameters = string.Join(
                "  ",
                emission.ParameterNames.Select(name => $"{name} {fit.Model.Parameter(state, name),7:F3}")
            );
            Console.WriteLine($"  {state,-12} {parameters}  holds with {fit.Model.Transition(state, state):F3}");
        }

        if (fit.Status == FitStatus.Failed)
            return 1;

        // A printed fit starts with the two lines above, and goes on to the standard errors.
        Console.WriteLine($"\n{fit.ToString().Split(Environment.NewLine, 3)[2]}");
        var posterior = fit.Model.Posterior(data);
        foreach (MarkovLoss<TSpace, TState> loss in losses)
            Describe(series, loss.Costs.Call(truth: states[0], called: states[1]), loss.Decode(posterior), states[0]);

        return 0;
    }

    private static void Describe<TState>(TimeSeries series, double missCost, Report<TState> report, TState low)
        where TState : struct, Enum
    {
        bool[] called = [.. report.States.Select(state => state.Equals(low))];
        Console.WriteLine(
            $"\nMissing {low} costs {missCost}: {called.Count(true)} called {low}, {report.Segments.Length} segments, expected loss {report.ExpectedLoss:F1}"
        );
        if (series.IsLow is { } known)
        {
            Console.WriteLine(
                $"  {called.Zip(known).Count(site => site is (false, true))} missed, {called.Zip(known).Count(site => site is (true, false))} false alarms"
            );
        }

        string[] spells =
        [
            .. report
                .Segments.Where(segment => segment.State.Equals(low))
                .Select(segment => series.Labels[segment.Start] + (segment.Length > 1 ? $" to {series.Labels[segment.End - 1]}" : "")),
        ];
        Console.WriteLine(
            $"  {string.Join(", ", spells.Take(MostListed))}{(spells.Length > MostListed ? $" and {spells.Length - MostListed} more" : "")}"
        );
    }
}
