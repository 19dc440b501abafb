using LossDsl.Calibration;
using LossDsl.Tests.Oracles;

namespace LossDsl.Tests.Learning;

[Trait("Width", "Every")]
public class LabelScoreTests
{
    [Theory]
    [InlineData(1, false)]
    [InlineData(2, true)]
    [InlineData(3, false)]
    [InlineData(4, true)]
    [InlineData(5, false, 0)]
    [InlineData(6, true, 2)]
    [InlineData(7, false, 30)]
    public void TheScoreIsThatOfTheModelsOwnPosteriorAndItsGradientAgreesWithFiniteDifferences(int seed, bool hasDistances, int? lag = null)
    {
        // So few sites are not cut into pieces, and so are scored as the model sees them.
        const int Sites = 59;
        var random = new Random(seed);
        Problem problem = RandomProblem.Draw(random, 4, Sites, Temper.Ordinary, (from, to) => (from, to) != (0, 3));
        var model = CopyNumber.Chain(problem.Initial, problem.Transitions);
        model = hasDistances ? model.WithDistanceScale(2) : model;
        problem.LogLikelihoods.AsSpan(4 * 7, 4).Fill(double.NaN);
        problem.LogLikelihoods[4 * 10 + 1] = double.NegativeInfinity;
        var observations = new Observations(problem.LogLikelihoods)
        {
            Lengths = [18, 1, 0, 4, 9, 5, 2, 20],
            Weights = [.. Enumerable.Range(0, Sites).Select(site => site == 10 ? 1 : random.Next(4) / 2.0)],
            Positions = [.. Enumerable.Range(0, Sites).Select(site => site + random.NextDouble())],
        };
        int[] starts = [0, 18, 19, 23, 32, 37, 39];
        StatePath<Copy> path = model.Posterior(observations).SamplePath(random);
        short[] labels = [.. path.Select(state => random.Next(4) == 0 ? Labels.None : (short)state)];

        var data = new LabelledScores(model.Chain, model.Emission, observations, labels, subjects: null);
        var parameters = new Parameters(new(data.Chain, data.Counts), new(data.Whole, data.States, default, lag), trust: 0.7, favouring: 1);
        var descent = new Descent(parameters, data.Whole, unit: Sites, new(data.States, lag), default);
        double[] point = [.. Enumerable.Range(0, parameters.Count).Select(_ => 0.4 * (random.NextDouble() - 0.5))],
            penalties = parameters.Penalties(1);

        Coefficients at = parameters.Model(point);
        var posterior = new Hmm<CopyNumber, Copy>(
            data.Chain.With(at.Initial, at.Transitions),
            new CalibratedEmission(model.Emission, data.Floor, at.Weights)
        ).Posterior(observations);
        double score = 0;
        foreach (var (site, probabilities) in lag is null ? [] : Streamed(model.Chain, data, at, observations, lag.Value).Index())
        {
            if (labels[site] != Labels.None)
            {
                score += probabilities.Select((probability, k) => Math.Pow(probability - (k == labels[site] ? 1 : 0), 2)).Sum();
                score -= LabelScore.LogWeight * Math.Log(probabilities[labels[site]] + LabelScore.LogFloor);
            }
        }

        foreach (int site in Enumerable.Range(0, Sites).Where(site => lag is null && labels[site] != Labels.None))
        {
            score += CopyNumber.States.Sum(state => Math.Pow(posterior.Probability(site, state) - (state == path[site] ? 1 : 0), 2));
            score -= LabelScore.LogWeight * Math.Log(posterior.Probability(site, path[site]) + LabelScore.LogFloor);
            if (!starts.Contains(site) && labels[site - 1] != Labels.None)
            {
                double right = Math.Abs((path[site - 1] == path[site] ? 1 : 0) - posterior.ChangeProbability(site - 1));
                score += LabelScore.HoldWeight * Math.Pow(1 - right, 2) - LabelScore.LogWeight * Math.Log(right + LabelScore.LogFloor);
            }
        }

        // A calibration keeps its features in single precision.
        Assert.Equal(1, new LabelScore(data.States, lag).Of(data.Whole, at, gradient: null, default) / score, tolerance: 1e-6);

        const double Step = 1e-5;
        Assert.All(descent.Objective(point, penalties).Gradient, (derivative, i) =>
        {
            double Moved(double step) => descent.Objective([.. point.Select((x, j) => j == i ? x + step : x)], penalties).Value;
            Assert.Equal((Moved(Step) - Moved(-Step)) / (2 * Step), derivative, tolerance: 1e-7);
        });
    }

    /// <summary>Each site's probabilities as a stream's window finds them.</summary>
    private static List<double[]> Streamed(MarkovChain like, LabelledScores data, Coefficients at, Observations observations, int lag)
    {
        MarkovChain chain = like.With(at.Initial, at.Transitions);
        var rows = new List<double[]>();
        foreach (var (start, end) in SequenceLengths.Ranges(data.Lengths))
        {
            var window = new Streams.StreamWindow(chain, new CalibratedEmission(data.Source, data.Floor, at.Weights), end - start);
            for (int site = start; site < end; site++)
                window.Add(observations.Slice(site, 1, data.States, []), site - start);

            for (int site = 0; site < end - start; site++)
            {
                rows.Add(new double[data.States]);
                window.Settle(site, lag);
                window.Filter(site, rows[^1]);
            }
        }

        return rows;
    }
}
