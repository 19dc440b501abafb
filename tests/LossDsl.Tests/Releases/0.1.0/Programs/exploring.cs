var model = CopyNumber.Hmm(CopyNumber.Uniform(), CopyNumber.Sticky(0.99), Emissions.Gaussian([-1, 0, 0.6], 0.4));
double[] y = model.Simulate(2000, new Random(1)).Values;
var posterior = model.Posterior(y);

var path = new UnitLoss().Explore(posterior, from: 1, to: 10_000);
foreach (var step in path.Steps)
    Console.WriteLine($"{step.SegmentCount} segments from {step.From:G3} to {step.To:G3}");

var simpler = path.ReportAt(50);
var surest = path.Breakpoints[0]; // Site, From, To, and the largest Weight at which it is reported

var five = new UnitLoss().Decode(posterior, new() { MaxSegments = 5 });

var broad = new UnitLoss { TransitionWeight = 300, Tolerance = 2 }.Decode(posterior);

double[] siteWeights = [.. Enumerable.Range(0, y.Length).Select(site => site is >= 700 and < 720 ? 10.0 : 1)];
var options = new DecodeOptions<Copy>
{
    SiteWeights = siteWeights,                            // N factors on call costs
    BoundaryWeights = siteWeights.AsMemory(1),            // N - 1 factors on holding and changing
    Pins = new Dictionary<int, Copy> { [0] = Copy.Normal },
};
var guided = new UnitLoss().Decode(posterior, options);
var guidedPath = new UnitLoss().Explore(posterior, from: 1, to: 100, options: options);
var parts = new UnitLoss().ExpectedLoss(posterior, guided.States, options); // its Total is guided.ExpectedLoss

var stream = new UnitLoss().Stream(model, lag: 50);
var calls = new Copy[50];
var streamed = new List<Copy>();
foreach (double value in y)
{
    if (stream.Push([value], calls) == 1)
        streamed.Add(calls[0]);
}

int rest = stream.Flush(calls); // the last 50, and the stream is ready for a new sequence

Answers.Keep(model);
Answers.Keep(posterior);
Answers.Keep(path);
Answers.Keep(simpler);
Answers.Keep(surest);
Answers.Keep(five);
Answers.Keep(broad);
Answers.Keep(guided);
Answers.Keep(guidedPath);
Answers.Keep(parts);
Answers.Keep(streamed);
Answers.Keep(calls);

enum Copy { Loss, Normal, Gain }

[StateSpace<Copy>]
partial class CopyNumber;

[MarkovLoss<CopyNumber>]
partial class UnitLoss;
