using System;
using System.Collections.Generic;
using System.Linq;
using LossDsl;

namespace Released020;

enum Part { Signal, Loop, Helix, Tail }

[StateSpace<Part>, Forbid(From = Part.Tail, To = Part.Signal), ForbidStart(Part.Tail)]
partial class Topology;

[MarkovLoss<Topology>(FalseTransition = 2, WrongTransition = 0.25)]
[CallCost(nameof(MissedHelix), Truth = Part.Helix), FalseHoldCost(3, From = Part.Loop, To = Part.Helix)]
partial class HelixLoss
{
    public double MissedHelix { get; init; } = 3;
}

[MarkovLoss<Topology>, MinLength(5, State = Part.Helix)]
partial class LongHelixLoss;

enum Step { S0, S1, S2, S3, S4, S5, S6, S7, S8, S9, S10, S11, S12, S13, S14, S15 }

[StateSpace<Step>]
partial class Ladder;

[MarkovLoss<Ladder>(FalseTransition = 3)]
partial class Climbing;

sealed class Laplace(double[] centres) : Emission(centres.Length)
{
    public override void LogLikelihoods(Series series, int start, Span<double> destination)
    {
        for (int i = 0; i < destination.Length; i++)
            destination[i] = -2 * Math.Abs(series[start + i / StateCount] - centres[i % StateCount]);
    }
}

sealed class UnitNormal(double[] means) : ParametricEmission("UnitNormal", means.Length, ["mean"], means)
{
    public override int StatisticCount => 2;

    public override ParametricEmission WithParameters(ReadOnlySpan<double> parameters) => new UnitNormal(parameters.ToArray());

    public override void LogLikelihoods(Series series, int start, Span<double> destination)
    {
        for (int i = 0; i < destination.Length; i++)
            destination[i] = -Math.Pow(series[start + i / StateCount] - means[i % StateCount], 2) / 2;
    }

    public override void Accumulate(Series series, int start, ReadOnlySpan<double> weights, Span<double> statistics)
    {
        for (int i = 0; i < weights.Length; i++)
        {
            statistics[2 * (i % StateCount)] += weights[i];
            statistics[2 * (i % StateCount) + 1] += weights[i] * series[start + i / StateCount];
        }
    }

    public override void Maximize(ReadOnlySpan<double> statistics, Span<double> parameters, FitLimits limits)
    {
        for (int k = 0; k < StateCount; k++)
            parameters[k] = statistics[2 * k + 1] / statistics[2 * k];
    }
}

public static class Library
{
    /// <summary>Lines of a name, a number and a path, with tabs between them.</summary>
    public static string[] Answers() =>
        [.. Run("named", new HelixLoss { MissedHelix = 8 }), .. Run("lengths", new LongHelixLoss()), .. Run("sixteen", new Climbing())];

    static IEnumerable<string> Run<TSpace, TState>(string name, MarkovLoss<TSpace, TState> loss)
        where TSpace : IStateSpace<TState>
        where TState : struct, Enum
    {
        int states = StateSpace<TSpace, TState>.States.Length;
        double[] means = [.. Enumerable.Range(0, states).Select(state => state + 2.0)],
            y = [.. Enumerable.Range(0, 5000).Select(site => site / 370 * 7 % states + 2 + (site * site % 1009 / 1009.0 - 0.5) * 2.4)],
            places = [.. y.Select((_, site) => site + site * site % 7 / 8.0)];
        var model = Model(Emissions.Gaussian(means, 0.7));
        var (viterbi, spaced) = (model.Viterbi(y), model.WithDistanceScale(2).Viterbi(new(y) { Positions = places }));
        var weights = new double[states, 2];
        for (int k = 0; k < states; k++)
            (weights[k, 0], weights[k, 1]) = (0.8, 0.2);

        yield return Line("Viterbi", viterbi.Score, viterbi.States);
        yield return Line("Viterbi with distances", spaced.Score, spaced.States);
        yield return Decision("fused", loss.Decode(model, y));
        yield return Decision("stored", loss.Decode(model.Posterior(y)));
        yield return Decision("short", loss.Decode(model, y.AsSpan(360, 20)));
        yield return Decision("distances", loss.Decode(model.WithDistanceScale(2), new(y) { Positions = places }));
        yield return Decision("own emission", loss.Decode(Model(new Laplace(means)), y));
        yield return Decision("own channel", loss.Decode(Model(Emissions.Independent(new Laplace(means), model.Emission)), y.SelectMany(one => new[] { one, one + 0.1 }).ToArray()));
        yield return Decision("own component", loss.Decode(Model(Emissions.Mixture(weights, Emissions.Gaussian(means, 0.7), new UnitNormal(means))), y));
        yield return Line("own fit", Model(new UnitNormal(means)).Fit(y, new() { MaxIterations = 3 }).LogLikelihood, []);

        static Hmm<TSpace, TState> Model(Emission emission) =>
            StateSpace<TSpace, TState>.Hmm(StateSpace<TSpace, TState>.Uniform(), StateSpace<TSpace, TState>.Sticky(0.97), emission);

        string Decision(string what, Report<TState> report) => Line(what, report.ExpectedLoss, report.States);

        string Line(string what, double value, IReadOnlyList<TState> path)
        {
            var starts = Enumerable.Range(0, path.Count).Where(site => site == 0 || !path[site].Equals(path[site - 1]));
            string segments = path.Count == 0 ? "-" : string.Join(" ", starts.Select(site => $"{site}:{path[site]}"));
            return FormattableString.Invariant($"{name} {what}\t{value:R}\t{segments}");
        }
    }
}
