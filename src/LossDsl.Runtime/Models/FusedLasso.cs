namespace LossDsl;

/// <summary>The link between the fused lasso and a Markov chain.</summary>
public static class FusedLasso
{
    /// <summary>The paper's alpha, 1 / (1 + e^lambda): the probability of changing in the two-state chain whose Viterbi path is the lasso's.</summary>
    public static double ChangeProbability(double lambda) => 1 / (1 + Math.Exp(Check.Number(lambda, Domain.NonNegative)));
}
