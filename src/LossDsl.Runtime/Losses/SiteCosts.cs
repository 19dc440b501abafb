using LossDsl.Costs;
using LossDsl.Sweeps;

namespace LossDsl;

/// <summary>
/// The expected cost of single calls and pairs at one site after another. Pricing a given report needs one cell a site,
/// where the kernels would work out all of them.
/// </summary>
internal sealed class SiteCosts
{
    private readonly IPosteriorSource _posterior;
    private readonly Pricing _pricing;
    private readonly CostTables _tables;
    private readonly int _states,
        _most;
    private readonly double[] _marginals,
        _hold,
        _change,
        _pairs;
    private int _first,
        _count,
        _site,
        _row,
        _pairsSite = -1;

    public SiteCosts(IPosteriorSource posterior, in Pricing pricing)
    {
        (_posterior, _pricing, _tables) = (posterior, pricing, pricing.Loss.Tables);
        _states = _tables.Count;
        _most = Math.Max(1, 1024 / _states);
        (_marginals, _hold, _change, _pairs) = (
            new double[_most * _states],
            new double[_most],
            new double[_most],
            new double[_states * _states]
        );
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public LossBreakdown Price(ReadOnlySpan<byte> path, CancellationToken cancellation)
    {
        double calls = 0,
            changes = 0,
            holds = 0;
        foreach (var sequence in SequenceLengths.Ranges(_posterior.Lengths))
        {
            for (int site = sequence.Start; site < sequence.End; site++)
            {
                MoveTo(site, sequence, cancellation);
                calls += Call(path[site]);
                if (site + 1 < sequence.End)
                    (path[site] == path[site + 1] ? ref holds : ref changes) += Pair(Formula(path[site], path[site + 1]));
            }
        }

        return new(calls, changes, holds);
    }

    /// <summary>What a change after this site costs for each unit of the transition weight.</summary>
    public double SlopeOfChange(int site, int from, int to)
    {
        (_site, _row, _count) = (site, 0, 0);
        _posterior.ReadChanges(site, _hold.AsSpan(0, 1), _change.AsSpan(0, 1));
        return Unweighted(Formula(from, to));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void MoveTo(int site, (int Start, int End) sequence, CancellationToken cancellation)
    {
        if (site < _first || site >= _first + _count)
            Load(site - (site - sequence.Start) % _most, sequence.End, cancellation);

        (_site, _row) = (site, site - _first);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Call(int called)
    {
        double cost = 0;
        for (int truth = 0; truth < _states; truth++)
            cost += _marginals[_row * _states + truth] * _tables.Call[truth * _states + called];

        return cost * _pricing.CallWeight * (_pricing.SiteWeights.IsEmpty ? 1 : _pricing.SiteWeights.Span[_site]);
    }

    public double Pair(PairFormula formula) =>
        formula.ReportsChange ? Unweighted(formula) * _pricing.TransitionWeight + NearMiss : Unweighted(formula) * _pricing.HoldWeight;

    private double BoundaryWeight => _pricing.BoundaryWeights.IsEmpty ? 1 : _pricing.BoundaryWeights.Span[_site];

    private double NearMiss =>
        _pricing.Steady is null ? 0 : Math.Max(0, _hold[_row] - _pricing.Steady[_site]) * _pricing.NearMissCost * BoundaryWeight;

    /// <summary>A report from another decoder may make a forbidden transition, which the plan leaves out.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private PairFormula Formula(int from, int to) =>
        _pricing.Loss.Plan.FormulaOf[from * _states + to] is >= 0 and int index
            ? _pricing.Loss.Plan.Formulas[index]
            : PairFormula.Of(_tables, from * _states + to);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Unweighted(PairFormula formula)
    {
        double hold = formula.ReportsChange && _pricing.Steady is not null ? _pricing.Steady[_site] : _hold[_row];
        return (formula.OnHold * hold + (formula.NeedsPairs ? FromPairs(formula) : formula.OnChange * _change[_row])) * BoundaryWeight;
    }

    private double FromPairs(PairFormula formula)
    {
        if (_pairsSite != _site)
            _posterior.ReadPairs(_pairsSite = _site, _pairs);

        // Subtracting is safe until the excepted pair is most of the total.
        double change = _change[_row],
            excepted = formula.Except == PairFormula.NoException ? 0 : _pairs[formula.Except];
        double cost = formula.OnChange * (excepted <= change / 2 ? change - excepted : ChangesBut(formula.Except));
        foreach (Term term in formula.Corrections)
            cost += term.Cost * _pairs[term.Index];

        return cost;
    }

    private double ChangesBut(int except) => _pairs.Where((_, cell) => cell != except && !_tables.IsHold(cell)).Sum();

    private void Load(int site, int sequenceEnd, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        (_first, _count) = (site, Math.Min(_most, sequenceEnd - site));
        _posterior.ReadSites(site, _marginals.AsSpan(0, _count * _states));
        if (Math.Min(_count, sequenceEnd - 1 - site) is > 0 and int boundaries)
            _posterior.ReadChanges(site, _hold.AsSpan(0, boundaries), _change.AsSpan(0, boundaries));
    }
}
