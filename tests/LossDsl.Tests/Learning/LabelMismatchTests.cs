using LossDsl.Tests.Runtime;

namespace LossDsl.Tests.Learning;

/// <summary>What a user is told when labels and declarations disagree.</summary>
public partial class LabelMismatchTests
{
    private enum Phase
    {
        A,
        B,
        C,
    }

    [Fact]
    public void SequencesThatWereJoinedByMistakeGetAHint()
    {
        Phase[] labels = Parse("ABBCABBC");
        const string Hint = "several sequences, give their lengths";
        ContractTests.Fails(() => Course.Calibrate(Scores(labels), labels), "from C at site 3 to A", Hint);
        ContractTests.Fails(() => new CourseLoss().RealizedLoss(labels, labels), "from C at site 3 to A", Hint, "Assess");

        var model = Course.Calibrate(new(Scores(labels)) { Lengths = [4, 4] }, labels).Model;
        Assert.Contains(
            $"rules out: 1. The first is at site 4. If these are {Hint}",
            new CourseLoss().Assess(model.Posterior(Scores(labels)), labels).ToString()
        );
        Assert.Empty(new CourseLoss().Assess(model.Posterior(new(Scores(labels)) { Lengths = [4, 4] }), labels).Remarks);
    }

    [Fact]
    public void AForbiddenStepIsPlacedInItsSequence()
    {
        Phase[] labels = Parse("BCBBCAC");
        const string Place = "from C at site 4 (site 2 of sequence 2) to A";
        ContractTests.Fails(() => Course.Calibrate(new(Scores(labels)) { Lengths = [2, 0, 5] }, labels), Place);
        ContractTests.Fails(() => new CourseLoss().RealizedLoss(labels, labels, [2, 0, 5]), Place);
    }

    [Fact]
    public void LabelsThatNoReportCanMatchAreCounted()
    {
        // The lone B of the second sequence is too short. Those beside an unknown label and alone in a sequence are not.
        Phase[] truth = Parse("ABBC" + "CBC" + "BBC" + "BB" + "B");
        Phase?[] labels = [.. truth.Select((label, site) => site == 7 ? null : (Phase?)label)];
        Observations scores = new(Scores(truth)) { Lengths = [4, 3, 3, 2, 1] };
        var calibration = Course.Calibrate(scores, labels);
        string assessment = new CourseLoss().Assess(calibration.Model.Posterior(scores), labels).ToString();

        const string Ends = "ForbidEnd names: 2. The first is B at site 11 (site 1 of sequence 3).";
        Assert.Contains(Ends, calibration.Message);
        Assert.Contains(Ends, assessment);
        Assert.Contains("MinLength: 1. The first is B at site 5 (site 1 of sequence 1).", assessment);
    }

    [Fact]
    public void PrintedCostsListTheConstraints() =>
        Assert.EndsWith("Forbidden transitions: A>A, B>A, C>A.\nForbidden ends: B.\nLeast lengths: B 2.\n", new CourseLoss().Costs.ToString());

    private static Phase[] Parse(string letters) => [.. letters.Select(letter => (Phase)(letter - 'A'))];

    private static double[] Scores(Phase[] labels) =>
        [.. labels.SelectMany(label => Course.States.Select(state => state == label ? 0.8 : 0.1))];

    [StateSpace<Phase>, Forbid(To = Phase.A), Forbid(From = Phase.A, To = Phase.A), ForbidEnd(Phase.B)]
    private sealed partial class Course;

    [MarkovLoss<Course>, MinLength(2, State = Phase.B)]
    private sealed partial class CourseLoss;
}
