using LossDsl.Tests.Oracles;

namespace LossDsl.Tests.Exactness;

[Trait("Width", "Every")]
public class ShortSequenceTests
{
    public static TheoryData<int> Seeds => RandomLosses.Seeds;

    [Theory]
    [MemberData(nameof(Seeds))]
    public void RandomDeclarationsAgreeWithEnumeration(int seed)
    {
        var (loss, costs, subject) = RandomLosses.Get(seed);
        var random = new Random(seed);
        for (int trial = 0; trial < 8; trial++)
        {
            int longest = RandomLosses.LongestEnumerable(loss.States),
                sites = trial < 4 ? longest : random.Next(1, longest + 1);
            Problem problem = RandomProblem.Draw(random, loss.States, sites, (Temper)(trial % 4), loss.Allows);
            var truth = new Enumeration(problem);
            Agreement.Posterior(truth.Marginals, subject.Posterior(problem), loss.States, sites);
            Agreement.Viterbi(subject, problem, truth.BestLogJoint);
            Agreement.WithEnumeration(
                subject,
                costs,
                problem,
                RandomLosses.Weights(random) with
                {
                    PossibleTransitionsOnly = trial == 3,
                },
                truth
            );
        }
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void ALossDescribesItself(int seed)
    {
        var (loss, costs, subject) = RandomLosses.Get(seed);
        Assert.All(Enumeration.Paths(loss.States, 2), cell => Assert.Equal(loss.Call(cell[0], cell[1]), subject.Call(cell[0], cell[1])));
        Assert.All(Enumeration.Paths(loss.States, 4), cell =>
            Assert.Equal(costs.Pair(new(), 0, cell[0], cell[1], cell[2], cell[3]), subject.Pair(cell[0], cell[1], cell[2], cell[3]))
        );

        var random = new Random(seed);
        Problem problem = RandomProblem.Draw(
            random,
            loss.States,
            RandomLosses.LongestEnumerable(loss.States),
            Temper.Ordinary,
            loss.Allows
        );
        var all = new Enumeration(problem);
        Settings settings = RandomLosses.Weights(random);
        int[] report = random.GetItems<int>([.. Enumerable.Range(0, loss.States)], problem.Sites),
            truth = subject.Viterbi(problem).Path;
        foreach (
            var part in (Func<LossBreakdown, double>[])[split => split.Calls, split => split.FalseTransitions, split => split.FalseHolds]
        )
        {
            Close.Relative(
                all.Expect(path => part(costs.Loss(settings, path, report))),
                part(subject.ExpectedLoss(problem, settings, report))
            );
            Close.Relative(part(costs.Loss(settings, truth, report)), part(subject.RealizedLoss(settings, truth, report)));
        }
    }
}
