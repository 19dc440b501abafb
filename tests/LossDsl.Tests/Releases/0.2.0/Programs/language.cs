var study = new StudyLoss { MissedDeletion = 8 };
Console.WriteLine(study.Costs.Named["MissedDeletion"]);
Console.WriteLine(study.Costs); // the tables at these values, and then the names

double[] y = [0.1, -0.2, double.NaN, -3.6, -4.2, 0.2];
var model = CopyNumber.Hmm(CopyNumber.Uniform(), CopyNumber.Sticky(0.99), Emissions.Gaussian([-4, -0.7, 0, 0.4], 0.3));

var report = new ScreeningLoss().Decode(model, y); // stores no posterior
Console.WriteLine($"{report.States[3]}, {report.Segments.Length} segments, expected loss {report.ExpectedLoss}");

var posterior = model.Posterior(y);                // once, for any number of losses
var smoother = new ScreeningLoss { TransitionWeight = 10 }.Decode(posterior);
Console.WriteLine($"{posterior.LogLikelihood} {posterior.Probability(3, Copy.Deleted)} {posterior.ChangeProbability(2)}");

var loss = new ScreeningLoss();
Console.WriteLine(loss.Costs);                                 // the resolved tables
Console.WriteLine(loss.Costs.Call(Copy.Deleted, Copy.Normal)); // 20

// Both are split into Calls, FalseTransitions and FalseHolds.
Console.WriteLine(loss.ExpectedLoss(posterior, model.Viterbi(y).States));
Console.WriteLine(loss.RealizedLoss(truth: [Copy.Normal, Copy.Deleted], report: [Copy.Normal, Copy.Normal]));

Answers.Keep(model);
Answers.Keep(report);
Answers.Keep(posterior);
Answers.Keep(smoother);

enum Copy { Deleted, Loss, Normal, Gain }

[StateSpace<Copy>]
[Forbid(From = Copy.Deleted, To = Copy.Gain)]
partial class CopyNumber;

[MarkovLoss<CopyNumber>(FalseCall = 1, FalseTransition = 5, FalseHold = 1)]
[CallCost(20, Truth = Copy.Deleted)]
[FalseTransitionCost(1, To = Copy.Deleted)]
[FalseHoldCost(10, From = Copy.Normal, To = Copy.Deleted)]
partial class ScreeningLoss;

[MarkovLoss<CopyNumber>]
[CostTable(CostKind.Call, """
    truth \ called  Deleted  Loss  Normal  Gain
    Deleted               0     5      20    20
    Loss                  1     0       3     4
    Normal                2     1       0     1
    Gain                  4     3       2     0
    """)]
partial class ClinicLoss;

enum Dose { [Level(0)] None, [Level(0.25)] Low, [Level(0.5)] Half, [Level(1)] Full }

[StateSpace<Dose>]
partial class Doses;

[MarkovLoss<Doses>]
[DistanceCost(CostKind.Call, 4, Squared = true, InLevels = true)]
[DistanceCost(CostKind.FalseTransition, 2, Base = 1)]
partial class DoseLoss;

[MarkovLoss<CopyNumber>(FalseTransitionName = nameof(FalseBreak))]
[CallCost(nameof(MissedDeletion), Truth = Copy.Deleted)]
partial class StudyLoss
{
    public double MissedDeletion { get; init; } = 20;
    public double FalseBreak { get; set; } = 5;
}
