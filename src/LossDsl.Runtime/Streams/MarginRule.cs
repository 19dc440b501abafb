using LossDsl.Decisions;

namespace LossDsl.Streams;

/// <summary>Calls each site by the probabilities that a model has learnt for its lag, and changes as readily as it has learnt to.</summary>
internal sealed class MarginRule(Routes routes, MarkovChain chain, LiveModel live, int capacity)
    : StreamRule(routes, new(chain.With(live.Initial, live.Transitions), live.Scores, capacity), capacity)
{
    protected override bool TryDecide(int count, bool isEnd)
    {
        int pinned = Pinned;
        for (int site = pinned; site < pinned + count; site++)
        {
            Window.Settle(site, live.Lag);
            Window.Filter(site, ProbabilitiesAt(site));
            if (isEnd)
                continue;

            if (Course.Next(Price(ProbabilitiesAt(site)), live.Readiness) is not (>= 0 and int call))
                return false;

            Record(site - pinned, site, call);
        }

        return !isEnd || TryFollow(LastPath(), count);
    }

    /// <summary>The last sites are decided together, so that they can keep to the lengths and the allowed ends.</summary>
    private ReadOnlySpan<byte> LastPath()
    {
        var (states, pricing) = (Routes.States, Routes.Pricing);
        Lattice lattice = Search.Over(Window.Count, isEnd: true);
        lattice.KeepAll(Search.Buffers);
        double[] pairs = new double[lattice.Width - states];
        for (int pair = 0; pair < states * states; pair++)
        {
            if (lattice.FormulaOf[pair] is >= 0 and int formula && pair % (states + 1) != 0)
                pairs[formula] = live.Readiness.Margin * pricing.TransitionWeight * pricing.Loss.Tables.FalseTransition[pair];
        }

        for (int site = 0; site < lattice.Sites; site++)
        {
            Span<double> row = lattice.Rows.AsSpan(site * lattice.Width, lattice.Width);
            ReadOnlySpan<double> costs = Price(ProbabilitiesAt(site));
            double least = System.Numerics.Tensors.TensorPrimitives.Min(costs);
            pairs.CopyTo(row[states..]);
            for (int k = 0; k < states; k++)
                row[k] = (site < Pinned ? 0 : costs[k] - least) + (site + 1 == lattice.Sites ? pricing.EndCosts?[k] ?? 0 : 0);
        }

        return Search.Run(lattice, Course);
    }
}
