var model = Pumps.Hmm([1, 0], new[,] { { 0.99, 0.01 }, { 0.1, 0.9 } }, Emissions.Gaussian([0, 1.5], 1));
var year = model.Simulate(8760, new Random(1));
var loss = new Upkeep();

foreach (var (name, report) in new[] { ("Viterbi", model.Viterbi(year.Values).States), ("Upkeep", loss.Decode(model, year.Values).States) })
{
    var paid = loss.RealizedLoss(year.States, report);
    Console.WriteLine($"{name}: calls {paid.Calls}, call-outs {paid.FalseTransitions}, site error {Metrics.SiteError(year.States, report):F3}");
}

enum Pump { Sound, Worn }

[StateSpace<Pump>]
partial class Pumps;

[MarkovLoss<Pumps>(FalseCall = 1, FalseTransition = 0, FalseHold = 0)]
[CallCost(10, Truth = Pump.Worn)]
[FalseTransitionCost(5, To = Pump.Worn)]
partial class Upkeep;
