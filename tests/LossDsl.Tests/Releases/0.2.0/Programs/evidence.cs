var model = CopyNumber.Hmm(CopyNumber.Uniform(), CopyNumber.Sticky(0.95), Emissions.Gaussian([-2, -1, 0], 0.5));
double[] y = [0.1, -0.2, 0.3, 0, -0.4, -0.7, -1.1, -0.9, -1.6, -1.8, -0.8, -1.2, -0.6, -0.3, 0.2, -0.1, 0.1, 0];
var posterior = model.Posterior(y);
var segments = new Calls().Decode(posterior).Segments;
var found = segments[1];

Console.WriteLine($"{found.State} at {found.Start}..{found.End}, mean {found.Probability:F2}");
Console.WriteLine($"throughout {posterior.ProbabilityThroughout(found):F2}, anywhere {posterior.ProbabilityAnywhere(found):F3}");
Console.WriteLine($"either loss throughout {posterior.ProbabilityThroughout(found.Start..found.End, Copy.Deleted, Copy.Loss):F2}");
Console.WriteLine($"deleted in the last three {posterior.ProbabilityAnywhere(^3.., Copy.Deleted):E1}");
Console.WriteLine($"{posterior.ExpectedSegmentCount():F1} segments expected");

var edge = posterior.LocateBoundary(segments[0], found, coverage: 0.9);
Console.WriteLine($"starts at {edge.Earliest} to {edge.Latest} ({edge.Coverage:F2}), if once ({edge.ConditionProbability:F2})");

foreach (var report in new Calls().BestReports(posterior, count: 3))
    Console.WriteLine($"{report.Segments[1].Start}..{report.Segments[1].End} costs {report.ExpectedLoss:F2}");

var likeliest = model.BestPaths(y, count: 3); // each with States, Segments and its log joint probability as Score

Answers.Keep(model);
Answers.Keep(posterior);
Answers.Keep(segments);
Answers.Keep(found);
Answers.Keep(edge);
Answers.Keep(likeliest);

enum Copy { Deleted, Loss, Normal }

[StateSpace<Copy>]
partial class CopyNumber;

[MarkovLoss<CopyNumber>(FalseTransition = 2)]
partial class Calls;
