namespace LossDsl;

/// <summary>How readily a stream changes its call.</summary>
/// <param name="Margin">The share of a change's cost that one site must gain by it.</param>
/// <param name="Patience">The multiple of that cost at which a debt makes up for the whole margin.</param>
internal readonly record struct Readiness(double Margin, double Patience);

/// <summary>
/// What a calibration learns for streams: a chain and scores whose filter gives a site's probabilities, where each score sees only a few
/// later sites.
/// </summary>
/// <param name="Lag">How many later sites that is.</param>
/// <param name="Initial">The chain's start.</param>
/// <param name="Transitions">Its matrix, by rows.</param>
/// <param name="Scores">They have the same source as the model's own.</param>
/// <param name="Readiness">What the declared loss chose.</param>
internal sealed record LiveModel(int Lag, double[] Initial, double[] Transitions, CalibratedEmission Scores, Readiness Readiness);
