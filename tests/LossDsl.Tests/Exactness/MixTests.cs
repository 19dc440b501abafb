using LossDsl.Tests.Oracles;
using LossDsl.Tests.Runtime;

namespace LossDsl.Tests.Exactness;

public class MixTests
{
    /// <summary>The oracle enumerates the paths of one model in which the rival is drawn first.</summary>
    [Theory]
    [InlineData(1, true)]
    [InlineData(2, false)]
    [InlineData(3, true)]
    [InlineData(4, false)]
    public void AMixtureAndItsDecodeAgreeWithEnumeration(int seed, bool hasEqualPriors)
    {
        const int Sites = 5;
        var random = new Random(seed);
        Problem[] rivals = [.. Enumerable.Range(0, 3).Select(_ => RandomProblem.Draw(random, 3, Sites, Temper.Ordinary))];
        double[] priors = hasEqualPriors ? [1 / 3.0, 1 / 3.0, 1 / 3.0] : [0.7, 0.3, 0];
        var truth = new Enumeration(
            3,
            Sites,
            path => Math.Log(rivals.Zip(priors, (rival, prior) => prior * Math.Exp(rival.LogJoint(path))).Sum())
        );
        Posterior<Levels, Level>[] posteriors =
        [
            .. rivals.Select(rival => Levels.Chain(rival.Initial, rival.Transitions).Posterior(rival.LogLikelihoods)),
        ];
        var mixture = hasEqualPriors
            ? Levels.Mix(posteriors)
            : Levels.Mix(posteriors, [.. posteriors.Zip(priors, (one, prior) => one.LogLikelihood + Math.Log(prior))]);

        Agreement.Posterior(truth.Marginals, Uneven.Marginals(mixture), 3, Sites);
        Report<Level> report = new UnevenLoss().Decode(mixture);
        double least = truth.LeastExpectedLoss(Uneven.Costs, new(), _ => true);
        Close.Relative(least, report.ExpectedLoss);
        Close.Relative(least, truth.ExpectedLoss(Uneven.Costs, new(), Uneven.Positions(report.States)));
    }

    [Fact]
    public void PosteriorsThatCannotBeMixedAreRefused()
    {
        var model = Levels.Hmm(Levels.Uniform(), Levels.Sticky(0.9), Emissions.Gaussian([0, 1, 2], 1));
        var (two, given) = (model.Posterior([0, 1]), Levels.FromMarginals([1, 0, 0, 1, 0, 0], [1, 0, 0, 0, 0, 0, 0, 0, 0]));
        ContractTests.Fails(() => Levels.Mix([]), "number of posteriors");
        ContractTests.Fails(() => Levels.Mix([two, model.Posterior([0])]), "Posterior 1", "other lengths");
        ContractTests.Fails(() => Levels.Mix([two, given]), "posterior 1 is NaN", "logEvidence");
        ContractTests.Fails(() => Levels.Mix([two, given], [0]), "one for each posterior");
        ContractTests.Fails(() => Levels.Mix([two], [double.NegativeInfinity]), "every posterior");
    }
}
