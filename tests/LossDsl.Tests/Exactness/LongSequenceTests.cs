using System.Numerics;
using LossDsl.Tests.Oracles;

namespace LossDsl.Tests.Exactness;

[Trait("Width", "Every")]
public class LongSequenceTests
{
    public static TheoryData<int> Seeds => RandomLosses.Seeds;

    /// <summary>Where the number of blocks, chunks or batches changes.</summary>
    public static TheoryData<int> Boundaries => [.. ((int[])[64, 128, 256, 512, 768, 1024, 2048, 1024 * Vector<double>.Count, 2048 * Vector<double>.Count]).Distinct()];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void RandomDeclarationsAgreeWithALogSpaceRecursion(int seed)
    {
        var (loss, costs, subject) = RandomLosses.Get(seed);
        var random = new Random(seed);
        foreach (Temper temper in Enum.GetValues<Temper>())
        {
            int sites = loss.States > 5 ? random.Next(300, 700) : random.Next(600, 2500);
            Settings settings = RandomLosses.Weights(random) with { PossibleTransitionsOnly = temper == Temper.Extreme && seed % 2 == 0 };
            Agreement.WithLogSpace(subject, costs, RandomProblem.Draw(random, loss.States, sites, temper, loss.Allows), settings);
        }
    }

    [Theory]
    [MemberData(nameof(Boundaries))]
    public void LengthsAroundAChunkBoundaryAgreeWithALogSpaceRecursion(int boundary)
    {
        var random = new Random(boundary);
        for (int sites = boundary - 2; sites <= boundary + 2; sites++)
        {
            var (loss, costs, subject) = RandomLosses.Get(random.Next(12));
            Agreement.WithLogSpace(subject, costs, RandomProblem.Draw(random, loss.States, sites, (Temper)(sites % 4), loss.Allows), RandomLosses.Weights(random));
        }
    }

    [Theory]
    [InlineData(Temper.Ordinary)]
    [InlineData(Temper.LongMemory)]
    [InlineData(Temper.Extreme)]
    public void TheThreadCountChangesNoBit(Temper temper)
    {
        var (loss, costs, subject) = RandomLosses.Get(13);
        Problem problem = RandomProblem.Draw(new(5), loss.States, 70_000, temper, loss.Allows);
        Decision one = subject.Decode(problem, new(TransitionWeight: 30), isFused: true);
        Close.Relative(new LogSpace(problem).LeastExpectedLoss(costs, new(TransitionWeight: 30)), one.Value);
        foreach (int threads in (int[])[2, 5])
        {
            Decision many = subject.Decode(problem, new(TransitionWeight: 30) { Threads = threads }, isFused: true);
            Assert.Equal(one.Value, many.Value);
            Assert.Equal(one.Segments, many.Segments);
        }
    }
}
