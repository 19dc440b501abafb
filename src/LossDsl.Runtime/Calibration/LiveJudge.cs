using LossDsl.Streams;

namespace LossDsl.Calibration;

/// <summary>Streams each fold with a model that has not seen its labels, and lets the declared loss choose how readily to change.</summary>
internal sealed class LiveJudge(LabelledScores data, DeclaredLoss loss, int lag, CancellationToken cancellation)
{
    /// <summary>What one site must gain by a usual change, in usual call costs.</summary>
    private static readonly double[] Gains = [0.02, 0.05, 0.1, 0.15, 0.2, 0.27, 0.35, 0.45, 0.55, 0.7, 0.85, 1.1, 1.5, 2.2, 3.5, 6];

    private static readonly double[] Patiences = [0.125, 0.25, 0.5, 1, 2, 4, 10, 30];

    private readonly Routes _routes = new(loss.Pricing);

    /// <summary>For when no labels can be held out.</summary>
    public Readiness Usual => new(0.2 * Unit(), Patience: 1);

    /// <summary>The readiness around which least is paid, and what it pays itself.</summary>
    public (Readiness Readiness, double Paid) Choose(Coefficients[] byFold)
    {
        double unit = Unit();
        Readiness[] grid = [.. Gains.SelectMany(_ => Patiences, (gain, patience) => new Readiness(gain * unit, patience))];
        double[] paid = Charge(byFold, grid);

        // A few long segments can make one setting lucky, and its neighbours are less likely to share that luck.
        double At(int gain, int patience) =>
            paid[Math.Clamp(gain, 0, Gains.Length - 1) * Patiences.Length + Math.Clamp(patience, 0, Patiences.Length - 1)];
        double Around((int Gain, int Patience) at) =>
            2 * At(at.Gain, at.Patience)
            + At(at.Gain - 1, at.Patience)
            + At(at.Gain + 1, at.Patience)
            + At(at.Gain, at.Patience - 1)
            + At(at.Gain, at.Patience + 1);
        int best = Enumerable.Range(0, grid.Length).MinBy(index => Around(Math.DivRem(index, Patiences.Length)));
        return (grid[best], paid[best]);
    }

    /// <summary>What the folds' batch models pay in a stream's window; infinity if one of them cannot call some piece.</summary>
    public double Windowed(Coefficients[] byFold, Observations observations)
    {
        // A long lag is judged a few sites at a time, so that the time does not grow with it. No call waits longer than the lag.
        int waited = Math.Min(lag, data.Folds.Parts.Max(part => part.Max(piece => piece.Sites.Length))),
            stride = Math.Max(1, waited / 8);
        var (space, paid) = (data.Chain.Space.WithFreeEnds(), 0.0);
        foreach (var (model, part) in byFold.Zip(data.Folds.Parts))
        {
            var chain = new MarkovChain(space, MarkovChain.Uniform(space), model.Transitions, data.Chain.Steps.With);
            var rule = new WindowRule(_routes, chain, new CalibratedEmission(data.Source, data.Floor, model.Weights), waited + 2);
            foreach (Piece piece in part)
            {
                cancellation.ThrowIfCancellationRequested();
                paid += Stream(rule, piece.Sites, observations, waited + 1, stride) is { } calls
                    ? loss.Paid(data.Labels.AsSpan(piece.Sites.Start, calls.Length), calls)
                    : double.PositiveInfinity;
            }
        }

        return paid;
    }

    private byte[]? Stream(WindowRule rule, Stretch sites, Observations observations, int mostPending, int stride)
    {
        var calls = new byte[sites.Length];
        rule.Clear();
        for (int site = 0, called = 0; site <= calls.Length; site++)
        {
            bool isEnd = site == calls.Length;
            try
            {
                if (!isEnd)
                    rule.Window.Add(observations.Slice(sites.Start + site, 1, data.Source.Dimension, []), site);
            }
            catch (ImpossibleDataException)
            {
                return null;
            }

            int count =
                isEnd ? calls.Length - called
                : site + 1 - called == mostPending ? stride
                : 0;
            if (count > 0 && !rule.TryCall(count, isEnd))
                return null;

            for (int i = 0; i < count; i++)
                calls[called++] = rule.Calls[i].State;
        }

        return calls;
    }

    /// <summary>The usual cost of a wrong call, over that of a false change.</summary>
    private double Unit()
    {
        int[] states = [.. Enumerable.Range(0, data.States)];
        double Mean(Func<int, int, double> cost) =>
            states.SelectMany(j => states.Where(k => k != j), cost).Where(double.IsFinite).DefaultIfEmpty().Average();
        return Mean(_routes.Call) / Mean(_routes.Step) is var unit and > 0 and < double.PositiveInfinity ? unit : 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] Charge(Coefficients[] byFold, Readiness[] grid)
    {
        var (states, filter, course) = (data.States, new LabelScore(data.States, lag), new Course(_routes));
        double[] paid = new double[grid.Length],
            row = new double[states],
            table = [];
        byte[] calls = [];
        foreach (var (model, bundle) in byFold.Zip(data.Parts).SelectMany(fold => fold.Second, (fold, bundle) => (fold.First, bundle)))
        {
            filter.Filter(bundle, model);
            foreach (Bundle.Place place in bundle.Places)
            {
                cancellation.ThrowIfCancellationRequested();
                Span<byte> path = Buffers.Grow(ref calls, place.Piece.Sites.Length);
                Span<double> costs = Buffers.Grow(ref table, path.Length * states);
                filter.Read(place, costs);
                for (int site = 0; site < path.Length; site++)
                {
                    costs.Slice(site * states, states).CopyTo(row);
                    _routes.Price(row, costs.Slice(site * states, states));
                }

                for (int i = 0; i < grid.Length; i++)
                {
                    course.Clear();
                    for (int site = 0; site < path.Length; site++)
                    {
                        // A piece may outlast what the lengths allow, and then its last call stands.
                        ReadOnlySpan<double> here = costs.Slice(site * states, states);
                        path[site] = (byte)(course.Next(here, grid[i]) is >= 0 and int call ? call : Math.Max(0, course.State));
                        course.Record(path[site], here);
                    }

                    paid[i] += loss.Paid(data.Labels.AsSpan(place.Piece.Sites.Start, path.Length), path);
                }
            }
        }

        return paid;
    }
}
