using LossDsl.Costs;
using LossDsl.Decisions;

namespace LossDsl.Streams;

/// <summary>What it costs a report to catch up with a truth that has already changed, and which way it goes.</summary>
internal sealed class Routes
{
    private readonly Pricing _pricing;
    private readonly int _states;

    /// <summary>By true state, then called state, beyond the cost of the right call.</summary>
    private readonly double[] _calls;
    private readonly double[] _costs;
    private readonly byte[] _hops;
    private readonly bool[] _leadsOn;

    public Routes(in Pricing pricing)
    {
        (_pricing, _states) = (pricing, pricing.States);
        double[] table = pricing.Loss.Tables.Call;
        _calls = [.. table.Select((cost, cell) => _pricing.CallWeight * (cost - table[cell / _states * (_states + 1)]))];
        (_costs, _hops, _leadsOn) = (new double[table.Length], new byte[table.Length], new bool[_states]);
        for (int state = 0; state < _states; state++)
        {
            if (pricing.EndCosts?[state] is null or 0)
                MarkLeadingTo(state);
        }

        for (int truth = 0; truth < _states; truth++)
            FindRoutesTo(truth);
    }

    public int States => _states;

    public ref readonly Pricing Pricing => ref _pricing;

    /// <summary>Whether a report that enters a state can still end in one that is allowed.</summary>
    public bool LeadsOn(int state) => _leadsOn[state];

    /// <summary>The false transitions on the cheapest way, and the calls of the states between. Infinity if there is no way.</summary>
    public double Cost(int from, int to) => _costs[from * _states + to];

    /// <summary>The first state on that way.</summary>
    public int Hop(int from, int to) => _hops[from * _states + to];

    /// <summary>What a call costs beyond the right one.</summary>
    public double Call(int truth, int called) => _calls[truth * _states + called];

    public int MinLength(int state) => _pricing.Loss.Bounds?.Min?[state] ?? 1;

    public int MaxLength(int state) => _pricing.Allows(state, state) ? _pricing.Loss.Bounds?.Max?[state] ?? int.MaxValue : 1;

    /// <summary>The least cost of breaking a run that goes on, spread over the state's greatest length. 0 if it cannot be broken.</summary>
    public double BreakCostPerSite(int state)
    {
        double least = double.PositiveInfinity;
        for (int via = 0; via < _states; via++)
        {
            if (via != state)
                least = Math.Min(least, Step(state, via) + MinLength(via) * Math.Max(0, Call(state, via)) + Cost(via, state));
        }

        return double.IsFinite(least) ? least / MaxLength(state) : 0;
    }

    /// <summary>The cost of a change where the truth is already in the new state.</summary>
    public double Step(int from, int to)
    {
        CostTables tables = _pricing.Loss.Tables;
        return _pricing.Allows(from, to) && _leadsOn[to]
            ? _pricing.TransitionWeight * tables.Pair(to * (_states + 1), from * _states + to)
            : double.PositiveInfinity;
    }

    /// <summary>Writes the expected cost of each call.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Price(ReadOnlySpan<double> probabilities, Span<double> costs) => Mix(probabilities, _calls, costs);

    /// <summary>Sums the rows of a square table, each times its weight.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Mix(ReadOnlySpan<double> weights, ReadOnlySpan<double> table, Span<double> sums)
    {
        for (int k = 0; k < sums.Length; k++)
        {
            double sum = 0;
            for (int j = 0, cell = k; j < sums.Length; j++, cell += sums.Length)
                sum += weights[j] * table[cell];

            sums[k] = sum;
        }
    }

    private void MarkLeadingTo(int state)
    {
        if (_leadsOn[state] || MinLength(state) > MaxLength(state))
            return;

        _leadsOn[state] = true;
        for (int from = 0; from < _states; from++)
        {
            if (_pricing.Allows(from, state))
                MarkLeadingTo(from);
        }
    }

    /// <summary>Dijkstra's search, back from the truth.</summary>
    private void FindRoutesTo(int truth)
    {
        var open = Enumerable.Range(0, _states).ToList();
        open.ForEach(from => _costs[from * _states + truth] = from == truth ? 0 : double.PositiveInfinity);
        while (open.Count > 0)
        {
            int via = open.MinBy(from => Cost(from, truth));
            open.Remove(via);
            double onward = Cost(via, truth) + MinLength(via) * Math.Max(0, Call(truth, via));
            foreach (int from in open)
            {
                if (Step(from, via) + onward is var cost && cost < Cost(from, truth))
                    (_costs[from * _states + truth], _hops[from * _states + truth]) = (cost, (byte)via);
            }
        }
    }
}
