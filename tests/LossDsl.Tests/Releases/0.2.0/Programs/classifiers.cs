var (probabilities, labels) = Classify(seed: 1); // float[][] and Stage[], of sites that the classifier was not trained on
var calibration = Sleep.Calibrate(probabilities, labels);
Console.WriteLine(calibration.Message);

var (tonight, truth) = Classify(seed: 2);
var report = new Scoring().Decode(calibration.Model, tonight);
Console.WriteLine(new Scoring().Assess(calibration.Model.Posterior(tonight), truth));

static (float[][], Stage[]) Classify(int seed)
{
    var night = Sleep.Hmm(Sleep.Uniform(), Sleep.Sticky(0.95), Emissions.Gaussian([0, 1, 2], 0.7)).Simulate(2000, new Random(seed));
    var odds = night.Values.Select(y => Sleep.States.Select(stage => (float)Math.Exp(-3 * Math.Pow(y - (int)stage, 2))));
    return ([.. odds.Select(row => row.Select(value => value / row.Sum()).ToArray())], night.States.ToArray());
}

(float[][] Rows, Stage[] Labels)[] nights = [Classify(3), Classify(4), Classify(5)];
int[] lengths = [.. nights.Select(night => night.Rows.Length)];
var batch = Observations.From(nights.SelectMany(night => night.Rows)) with { Lengths = lengths };
var model = Sleep.Calibrate(batch, nights.SelectMany(night => night.Labels).ToArray()).Model;

foreach (var (rows, _) in new[] { Classify(6), Classify(7) })
{
    var posterior = model.Posterior(rows);
    foreach (var segment in new Clinic().Decode(posterior).Segments)
        Console.WriteLine($"{segment.State} {segment.Start}..{segment.End}: {posterior.ProbabilityAnywhere(segment):P0}");
}

Answers.Keep(calibration);
Answers.Keep(report);
Answers.Keep(model);

enum Stage { Awake, Light, Deep }

[StateSpace<Stage>]
partial class Sleep;

[MarkovLoss<Sleep>(FalseTransition = 2), CallCost(5, Truth = Stage.Awake)]
partial class Scoring;

[MarkovLoss<Sleep>(FalseTransition = 2), CallCost(5, Truth = Stage.Awake), MinLength(4, State = Stage.Deep)]
partial class Clinic;
