namespace LossDsl.Tests.Oracles;

/// <summary>A posterior as a list of every path, and decisions by trying every report against every truth.</summary>
internal sealed class Enumeration
{
    private readonly (int[] Path, double Probability)[] _paths;
    private readonly int _states,
        _sites;

    public Enumeration(int states, int sites, Func<int[], double> logJoint)
    {
        (_states, _sites) = (states, sites);
        (int[] Path, double Log)[] joint = [.. Paths(states, sites).Select(path => (path, logJoint(path)))];
        BestLogJoint = joint.Max(entry => entry.Log);
        LogLikelihood = BestLogJoint + Math.Log(joint.Sum(entry => Math.Exp(entry.Log - BestLogJoint)));
        _paths = [.. joint.Select(entry => (entry.Path, Math.Exp(entry.Log - LogLikelihood))).Where(entry => entry.Item2 > 0)];
    }

    public Enumeration(Problem problem)
        : this(problem.States, problem.Sites, problem.LogJoint) { }

    public double LogLikelihood { get; }

    public double BestLogJoint { get; }

    public Marginals Marginals =>
        new(
            LogLikelihood,
            (site, state) => Probability(path => path[site] == state),
            site => Probability(path => path[site] != path[site + 1]),
            (site, from, to) => Probability(path => path[site] == from && path[site + 1] == to)
        );

    public static IEnumerable<int[]> Paths(int states, int sites) =>
        sites == 0
            ?
            [
                [],
            ]
            : Paths(states, sites - 1).SelectMany(path => Enumerable.Range(0, states).Select(int[] (state) => [.. path, state]));

    public static int Segments(int[] path) => path.Where((state, site) => site == 0 || state != path[site - 1]).Count();

    public double Probability(Func<int[], bool> happens) => _paths.Where(entry => happens(entry.Path)).Sum(entry => entry.Probability);

    public double Expect(Func<int[], double> value) => _paths.Sum(entry => entry.Probability * value(entry.Path));

    public double ExpectedLoss(PlainLoss costs, Settings settings, int[] report) =>
        Expect(truth => costs.Loss(settings, truth, report).Total);

    /// <summary>Infinity if no report meets the constraints.</summary>
    public double LeastExpectedLoss(PlainLoss costs, Settings settings, Func<int[], bool> isAllowed) =>
        Paths(_states, _sites)
            .Where(isAllowed)
            .Select(report => ExpectedLoss(costs, settings, report))
            .DefaultIfEmpty(double.PositiveInfinity)
            .Min();
}
