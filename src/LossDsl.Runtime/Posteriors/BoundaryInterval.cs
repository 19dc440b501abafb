namespace LossDsl;

/// <summary>
/// Where the truth passes from one segment's state to the next one's, given that it does so exactly once within the two. A place is the
/// first site in the new state, as the second segment's <see cref="Segment{TState}.Start"/> is.
/// </summary>
/// <param name="Earliest">The first place in the credible interval.</param>
/// <param name="Latest">The last place in it.</param>
/// <param name="Coverage">The interval's probability given the condition. Sites are whole, so it may exceed what was asked for.</param>
/// <param name="ConditionProbability">The probability of the condition: that the truth makes this change exactly once there.</param>
public readonly record struct BoundaryInterval(int Earliest, int Latest, double Coverage, double ConditionProbability);
