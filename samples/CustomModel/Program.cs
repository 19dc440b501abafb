using CustomModel;

// The two modes have the same mean and about the same variance; only their memory differs.
var truth = Machine.Hmm(Machine.Uniform(), Machine.Sticky(0.99), new Autoregressive(0, 0.8, 0.6, 0, -0.6, 0.8));
Simulation<Mode> data = truth.Simulate(20_000, new Random(1));

var fit = Machine.Hmm(Machine.Uniform(), Machine.Sticky(0.9), new Autoregressive(0, 0.1, 1, 0, -0.1, 1)).Fit(data.Values);
var model = Machine.FromJson(fit.Model.ToJson(), emission: truth.Emission);
Console.WriteLine($"Simulated autoregressive regimes with slopes 0.8 and -0.6. {fit.Message}");
Console.WriteLine($"Fitted slopes: {model.Parameter(Mode.Smooth, "slope"):F2} and {model.Parameter(Mode.Rattling, "slope"):F2}");

Report<Mode> report = new MaintenanceLoss().Decode(model, data.Values);
Console.WriteLine($"{report.Segments.Length} segments, site error {Metrics.SiteError(data.States, report.States):F3}");

// A miss costs three false alarms, so the call comes once the chance of rattling passes a quarter, well before the median.
Report<Mode> early = new MaintenanceLoss().Decode(new OneFailure([.. Enumerable.Repeat(1 / 50.0, 50)]));
Console.WriteLine($"With an onset anywhere in 50 sites, rattling is called from site {early.Segments[^1].Start}.");

// A loose mount shifts the level from 0 to 1. One wild reading would make a segment of its own under normal noise, but not under these tails.
double[] levels = [0.1, -0.2, 0, 3.5, 0.1, -0.1, 0.2, 1.1, 0.9, 1.2, 0.8, 1];
foreach (Emission noise in (Emission[])[Emissions.Gaussian([0, 1], 0.3), new Laplace([0, 1], 0.3)])
{
    Report<Mode> calls = new MaintenanceLoss().Decode(Machine.Hmm(Machine.Uniform(), Machine.Sticky(0.95), noise), levels);
    Console.WriteLine($"{(noise is Laplace ? "Laplace" : "Normal")} noise gives {calls.Segments.Length} segments.");
}
