using Point = MathNet.Numerics.LinearAlgebra.Vector<double>;

namespace LossDsl.Fitting;

/// <summary>
/// The ways in which a fitted chain is free to move: changes of each transition's log-odds against the most taken of its row, with a
/// coordinate for each of the design's directions. The start counts as one more row, after the matrix. What lies on a boundary, or
/// is separated, is held where it is.
/// </summary>
internal sealed class ChainCoordinates
{
    private readonly MarkovChain _chain;
    private readonly Maximization _maximization;
    private readonly Regression? _regression;

    /// <summary>By cell, its first coordinate; -1 if it has none.</summary>
    private readonly int[] _first;

    /// <summary>By row, its cells that are off the boundary, from the most taken down.</summary>
    private readonly int[][] _rows;

    public ChainCoordinates(Fit fit, Counts counts, Maximization maximization, Regression? regression)
    {
        (_chain, _maximization, _regression) = (fit.Chain, maximization, regression);
        double[] all = AllOf(counts);
        _first = [.. all.Select(_ => -1)];
        _rows = [.. Enumerable.Range(0, States + 1).Select(row => Regression.Taken(all, States, row, Separation.LeastCount))];
        foreach (int cell in _rows.SelectMany(cells => cells.Skip(1)))
        {
            if (IsFitted(cell / States) && fit.IsSeparated?.ElementAtOrDefault(cell) is not true)
                (_first[cell], Count) = (Count, Count + WidthOf(cell));
        }
    }

    public int Count { get; }

    private int States => _chain.States;

    public bool IsFitted(int row) => row < States ? _maximization.FitsTransitions : _maximization.FitsInitial;

    public int[] Row(int row) => _rows[row];

    /// <summary>Adds to a gradient that of a weighted sum of a cell's coefficients, of which the first is the intercept.</summary>
    public void AddGradient(int cell, double[] weights, double factor, Span<double> gradient)
    {
        for (int a = 0; _first[cell] >= 0 && a < WidthOf(cell); a++)
        {
            gradient[_first[cell] + a] +=
                factor * (WidthOf(cell) == 1 ? weights[0] : Point.Build.Dense(weights) * _regression!.Design.Basis.Column(a));
        }
    }

    public MarkovChain At(double[] point)
    {
        var steps = _chain.Steps as CovariateMatrix;
        double[] shares = [.. _chain.Transitions, .. _chain.Initial],
            effects = [.. steps?.Effects ?? []];
        for (int cell = 0; cell < shares.Length; cell++)
        {
            if (_first[cell] < 0)
                continue;

            shares[cell] *= Math.Exp(point[_first[cell]]);
            Point? change =
                WidthOf(cell) == 1 ? null : _regression!.Design.Basis * Point.Build.Dense(point[_first[cell]..][..WidthOf(cell)]);
            for (int c = 0; c + 1 < change?.Count; c++)
                effects[cell * steps!.InputWidth + c] += change[1 + c] / _regression!.Design.Scale(c);
        }

        for (int row = 0; row < shares.Length; row += States)
            Shares.Normalize(shares.AsSpan(row, States), shares.AsSpan(row, States));

        double[] matrix = shares[..^States];
        return _maximization.Constrained(_chain.With(steps?.With(matrix, effects) ?? _chain.Steps.With(matrix), shares[^States..]));
    }

    /// <summary>The objective's gradient, which is that of its expectation under the counts of the same point.</summary>
    public double[] Score(double[] point, MarkovChain chain, Counts counts)
    {
        double[] score = new double[Count],
            all = AllOf(counts),
            shares = [.. chain.Transitions, .. chain.Initial];
        for (int row = 0; row <= States; row++)
        {
            if (!_rows[row].Any(cell => _first[cell] >= 0))
                continue;

            int[] cells = [.. _rows[row].Union(Regression.Taken(shares, States, row, least: 0))];
            RowLikelihood? likelihood = row < States ? _regression?.Row(cells) : null;
            double total = cells.Sum(cell => all[cell]);
            double[] own = likelihood is null
                ? [.. cells[1..].Select(cell => all[cell] - total * shares[cell])]
                : [.. likelihood.At(likelihood.CoefficientsOf((CovariateMatrix)chain.Steps)).Score];
            foreach (var (cell, terms) in cells[1..].Zip(own.Chunk(WidthOf(cells[0]))).Where(pair => _first[pair.First] >= 0))
                terms.CopyTo(score, _first[cell]);
        }

        for (int i = 0; i < Count && _maximization.HasStationaryStart; i++)
            score[i] += (StartTerm(i, 1e-4) - StartTerm(i, -1e-4)) / 2e-4;

        return score;

        double StartTerm(int coordinate, double step) =>
            At([.. point[..Count].Select((value, i) => i == coordinate ? value + step : value)])
                .Initial.Select((share, k) => counts.Starts[k] > 0 ? counts.Starts[k] * Math.Log(share) : 0)
                .Sum();
    }

    private double[] AllOf(Counts counts) => [.. _maximization.Padded(counts), .. _maximization.PaddedStarts(counts)];

    private int WidthOf(int cell) => cell < States * States ? _regression?.Design.Basis.ColumnCount ?? 1 : 1;
}
