var model = Weather.Hmm([0.5, 0.5], new[,] { { 0.95, 0.05 }, { 0.2, 0.8 } }, Emissions.Poisson([2, 9]));
double[] y = model.Simulate(1000, new Random(1)).Values;
var posterior = model.Posterior(y);
var draw = posterior.SamplePath(new Random(2));

var spaced = model.WithDistanceScale(100);
var report = new Forecast().Decode(spaced, new Observations([1, 3, 12, 8, 2])
{
    Lengths = [3, 2],                   // independent sequences, end to end
    Weights = [1, 1, 0.5, 1, 0],        // factors on the log-likelihoods
    Positions = [10, 15, 400, 20, 900], // only for a model with a distance scale
});

var start = Weather.Hmm(Weather.Uniform(), Weather.Sticky(0.9), Emissions.Poisson([1, 2]));
var fit = start.Fit(y, new() { StartFromData = true, Restarts = 5, StationaryStart = true });
Console.WriteLine($"{fit.Status}: {fit.Message} log L {fit.LogLikelihood}, BIC {fit.Bic}");
Console.WriteLine($"{fit.Model.Parameter(Regime.Stormy, "mean")} {fit.Model.Transition(Regime.Calm, Regime.Stormy)}");

var known = model.Simulate(500, new Random(3));
var supervised = start.FitToLabels(known.Values, known.States).Model;
var partly = start.FitToLabels(known.Values, [.. known.States.Select((state, site) => site % 20 == 0 ? state : (Regime?)null)]).Model;

string json = fit.Model.ToJson();
var loaded = Weather.FromJson(json);

// Segments with lengths of their own. The first starts with the sequence, and the last may go on beyond it.
var durations = Durations.Poisson([20, 5], longest: 80);
var semiMarkov = Weather.SemiMarkov(Weather.Uniform(), Weather.Sticky(0), model.Emission, durations).Posterior(y);

// Each segment has a state and a mean of its own, which is integrated out.
var changePoints = Weather.ChangePoint(Weather.Uniform(), Weather.Sticky(0.3), means: [2, 9], spreads: [0.5, 2], sd: 2, durations).Posterior(y);

// Monte Carlo: paths from any sampler, or the posteriors of parameter draws, with optional weights.
var average = Weather.Accumulator(y.Length);
average.Add(draw);
average.Add(loaded.Posterior(y), weight: 2);

// Marginals from anywhere, which are checked, and the unnormalised scores of a CRF or a network.
var given = Weather.FromMarginals(sites: [0.9, 0.1, 0.6, 0.4], pairs: [0.6, 0.3, 0, 0.1]);
var scored = Weather.FromLogPotentials(sites: [2.5, -1, 0.3, 0.4], pairs: [1, -1, -1, 1]);

foreach (var source in new[] { semiMarkov, changePoints, average.ToPosterior(), given, scored })
    Console.WriteLine(new Forecast().Decode(source).ExpectedLoss);

Answers.Keep(model);
Answers.Keep(posterior);
Answers.Keep(draw);
Answers.Keep(report);
Answers.Keep(fit);
Answers.Keep(supervised);
Answers.Keep(partly);
Answers.Keep(loaded);
Answers.Keep(semiMarkov);
Answers.Keep(changePoints);
Answers.Keep(given);
Answers.Keep(scored);

enum Regime { Calm, Stormy }

[StateSpace<Regime>]
partial class Weather;

[MarkovLoss<Weather>(FalseTransition = 3)]
partial class Forecast;
