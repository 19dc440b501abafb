var model = Topology.Hmm(Topology.Uniform(), Topology.Sticky(0.9), Emissions.Gaussian([0, 3, 1, 3, 5], 0.3));
double[] y = [0, 0, 0, 0, 0, 0, 3, 3, 3, 1.4, 1, 1, 1, 1, 1];
foreach (var segment in new TopologyLoss().Decode(model, y).Segments)
    Console.WriteLine($"{segment.State} {segment.Start}..{segment.End}");

Answers.Keep(model);

enum Part { Inside, HelixOut, Outside, HelixIn, Signal }

[StateSpace<Part>]
[Forbid(From = Part.Inside, To = Part.Outside), Forbid(From = Part.Inside, To = Part.HelixIn)]
[Forbid(From = Part.HelixOut, To = Part.Inside), Forbid(From = Part.HelixOut, To = Part.HelixIn)]
[Forbid(From = Part.Outside, To = Part.Inside), Forbid(From = Part.Outside, To = Part.HelixOut)]
[Forbid(From = Part.HelixIn, To = Part.Outside), Forbid(From = Part.HelixIn, To = Part.HelixOut)]
[Forbid(From = Part.Signal, To = Part.Inside), Forbid(From = Part.Signal, To = Part.HelixOut)]
[Forbid(From = Part.Signal, To = Part.HelixIn), Forbid(To = Part.Signal)]
[ForbidStart(Part.HelixOut), ForbidStart(Part.HelixIn)]
[ForbidEnd(Part.HelixOut), ForbidEnd(Part.HelixIn), ForbidEnd(Part.Signal)]
partial class Topology;

[MarkovLoss<Topology>, MinLength(5, State = Part.HelixOut), MinLength(5, State = Part.HelixIn)]
partial class TopologyLoss;
