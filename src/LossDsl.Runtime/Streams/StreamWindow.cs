using LossDsl.Inference;
using LossDsl.Kernels;

namespace LossDsl.Streams;

/// <summary>The latest sites of a stream: their log-likelihoods, and the filter, which sums up all that came before each.</summary>
internal sealed class StreamWindow(MarkovChain chain, Emission emission, int capacity)
{
    /// <summary>An emission sees at least this many earlier sites.</summary>
    public const int History = 256;

    /// <summary>While every prediction is above this, what underflows in plain doubles is too small to matter.</summary>
    private const double LeastPrediction = 1e-85;

    /// <summary>Room for this many more sites lets the window slide that far before its rows are moved back.</summary>
    public const int Spare = 256;

    private readonly int _states = chain.States,
        _width = chain.Steps.InputWidth;
    private readonly double[] _logs = new double[(capacity + Spare) * chain.States],
        _filter = new double[(capacity + Spare) * chain.States],
        _shares = new double[(capacity + Spare) * chain.States],
        _likelihoods = new double[(capacity + Spare) * chain.States + Vec.Count],
        _inputs = new double[(capacity + Spare) * chain.Steps.InputWidth],
        _step = new double[2 * chain.States * chain.States],
        _head = new double[(SettledCall.Sites + 2) * (chain.States + Vec.Count)];
    private readonly double[] _history = new double[2 * History * emission.Dimension],
        _terms = new double[chain.States];
    private readonly RevisedScores? _revised = emission is CalibratedEmission { LooksAround: true } calibrated
        ? new(calibrated, chain.Space.Names, capacity)
        : null;
    private int _first,
        _remembered,
        _narrowRun;

    public int Count { get; private set; }

    /// <summary>The window's forward pass, if plain doubles have the range for it.</summary>
    public FilteredSites Sites => _narrowRun < Count ? default : new(Rows(_shares), Rows(_likelihoods), Inputs);

    private int End => _first + Count;

    private Span<double> Inputs => _inputs.AsSpan(_first * _width, Count * _width);

    /// <summary>Changes nothing if it throws.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(Observations site, long index)
    {
        int dimension = emission.Dimension;
        if (_remembered == 2 * History)
        {
            _history.AsSpan(History * dimension).CopyTo(_history);
            _remembered = History;
        }

        site.Values.CopyTo(_history.AsSpan(_remembered * dimension));
        Span<double> logs = _logs.AsSpan(End * _states, _states);
        var history = new Series(_history.AsSpan(0, (_remembered + 1) * dimension), dimension);
        if (_revised is null)
            emission.CheckedLogLikelihoods(history, index - _remembered, index, logs);
        else
            _revised.Try(history, index, site.Weights.IsEmpty ? 1 : site.Weights[0], logs);

        Logs.SubtractTops(logs, _states, site.Weights);
        chain.Steps.InputsOf(site).CopyTo(_inputs.AsSpan(End * _width));
        if (Count > 0)
            chain.Steps.CheckFollows(_inputs, End, index);

        if (!TryAdvance())
            throw ImpossibleDataException.At(index, site.Values);

        _revised?.Keep();
        _remembered++;
    }

    /// <summary>Lets the sites from one on see the later sites that have come, if the emission looks at those.</summary>
    public void Revise(int first)
    {
        if (_revised is null || Count - first <= 1)
            return;

        _revised.Revise(first, Count, Rows(_logs)[(first * _states)..]);
        int sites = Count - first;
        (Count, _narrowRun) = (first, Math.Max(0, _narrowRun - sites));

        // The same states are ruled out as before, so some path still explains each site.
        for (int site = 0; site < sites; site++)
            TryAdvance();
    }

    /// <summary>
    /// The window as a sequence of its own. From a flat start, the filter in place of the first log-likelihoods gives the same posterior.
    /// </summary>
    public Observations Conditioned()
    {
        Rows(_filter)[.._states].CopyTo(Rows(_logs));
        return chain.Steps.WithInputs(new(Rows(_logs)), Inputs);
    }

    /// <summary>
    /// The first of <see cref="Sites"/>, with all later evidence in the likelihoods of the last. The steps must be uniform.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public unsafe FilteredSites Head()
    {
        const int Sites = SettledCall.Sites;
        nint states = _states,
            padded = chain.Steps.Columns.Length / (states + 1);
        Rows(_likelihoods)[..(Sites * _states)].CopyTo(_head);
        fixed (
            double* columns = chain.Steps.Columns,
                likelihoods = _likelihoods,
                head = _head
        )
        {
            // The backward recursion, with a state in each lane.
            double* next = head + Sites * states,
                here = next + padded,
                row = likelihoods + (End - 1) * states;
            for (nint k = 0; k < states; k++)
                next[k] = row[k] * Lanes.MessageSize;

            for (int site = Count - 2; site >= Sites - 1; site--)
            {
                row -= states;
                for (nint j = 0; j < padded; j += Vec.Count)
                {
                    Vec sum = Vec.Zero,
                        total = Vec.Zero;
                    for (nint k = 0; k < states; k++)
                    {
                        sum = Lanes.MultiplyAdd(Vector.Load(columns + k * padded + j), new(next[k]), sum);
                        total += new Vec(next[k]);
                    }

                    (sum * (Vector.Load(row + j) * Lanes.Rescale(total))).Store(here + j);
                }

                double* spent = next;
                next = here;
                here = spent;
            }

            double top = 0;
            for (nint k = 0; k < states; k++)
                top = next[k] > top ? next[k] : top;

            for (nint k = 0; k < states; k++)
                head[(Sites - 1) * states + k] = next[k] > 1e-280 * top ? next[k] / top : 0;
        }

        return new(Rows(_shares)[..(Sites * _states)], _head, inputs: []);
    }

    /// <summary>Scores one site with a few later ones, and filters it again. The sites after it keep the filter that they had.</summary>
    public void Settle(int site, int lag)
    {
        if (_revised is null || lag == 0)
            return;

        int count = Count;
        _revised.Revise(site, (int)Math.Min(count, site + 1L + lag), Rows(_logs).Slice(site * _states, _states));
        Count = site;
        TryAdvance();
        Count = count;
    }

    /// <summary>Writes a site's probabilities, given the sites up to it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Filter(int site, Span<double> probabilities)
    {
        ReadOnlySpan<double> shares = _shares.AsSpan((_first + site) * _states, _states);
        double total = 0;
        foreach (double share in shares)
            total += share;

        for (int k = 0; k < shares.Length; k++)
            probabilities[k] = shares[k] * (1 / total);
    }

    public double Filtered(int state)
    {
        _filter.AsSpan((End - 1) * _states, _states).CopyTo(_terms);
        Logs.Softmax(_terms);
        return _terms[state];
    }

    public void Drop(int sites)
    {
        _revised?.Drop(sites);
        (_first, Count) = (_first + sites, Count - sites);
        if (_first <= Spare)
            return;

        Rows(_logs).CopyTo(_logs);
        Rows(_filter).CopyTo(_filter);
        Rows(_shares).CopyTo(_shares);
        Rows(_likelihoods).CopyTo(_likelihoods);
        Inputs.CopyTo(_inputs);
        _first = 0;
    }

    public void Clear()
    {
        _revised?.Clear();
        Count = _first = _remembered = 0;
    }

    private Span<double> Rows(double[] table) => table.AsSpan(_first * _states, Count * _states);

    /// <summary>
    /// Takes the filter on to the site after the window, whose log-likelihoods are in place. False if no path explains it.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryAdvance()
    {
        Span<double> logs = _logs.AsSpan(End * _states, _states),
            filter = _filter.AsSpan(End * _states, _states);
        bool isNarrow = Predict(filter);
        double top = double.NegativeInfinity;
        for (int k = 0; k < _states; k++)
            top = Math.Max(top, filter[k] += logs[k]);

        if (double.IsNegativeInfinity(top))
            return false;

        for (int k = 0, cell = End * _states; k < _states; k++, cell++)
            (_shares[cell], _likelihoods[cell]) = (Exponential.Of(filter[k] -= top), Exponential.Of(logs[k]));

        _narrowRun = isNarrow ? Math.Min(_narrowRun + 1, capacity) : 0;
        Count++;
        return true;
    }

    /// <summary>Writes the logarithms of the next site's probabilities, and says whether plain doubles were enough for them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Predict(Span<double> logs)
    {
        if (Count == 0)
        {
            for (int k = 0; k < _states; k++)
                logs[k] = -chain.InitialCosts[k];

            return true;
        }

        ReadOnlySpan<double> before = _filter.AsSpan((End - 1) * _states, _states),
            shares = _shares.AsSpan((End - 1) * _states, _states),
            step = chain.Steps.Rows(_inputs, End - 1, from: 0, _step.AsSpan(0, _states * _states)),
            costs = [];
        for (int k = 0; k < _states; k++)
        {
            double predicted = 0;
            for (int j = 0; j < _states; j++)
                predicted += shares[j] * step[j * _states + k];

            if (predicted > LeastPrediction)
            {
                logs[k] = Math.Log(predicted);
                continue;
            }

            costs = costs.IsEmpty ? chain.Steps.Costs(_inputs, End - 1, from: 0, _step.AsSpan(step.Length)) : costs;
            for (int j = 0; j < _states; j++)
                _terms[j] = before[j] - costs[j * _states + k];

            logs[k] = Logs.Softmax(_terms);
        }

        return costs.IsEmpty;
    }
}
