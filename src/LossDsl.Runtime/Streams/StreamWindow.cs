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

    /// <summary>A share of the filter that is no greater may have lost digits, so its logarithm is kept too.</summary>
    private const double LeastShare = 1e-200;

    /// <summary>Room for this many more sites lets the window slide that far before its rows are moved back.</summary>
    public const int Spare = 256;

    private readonly int _states = chain.States,
        _width = chain.Steps.InputWidth;
    private readonly double[] _logs = new double[(capacity + Spare) * chain.States],
        _smallLogs = new double[(capacity + Spare) * chain.States],
        _shares = new double[(capacity + Spare) * chain.States],
        _likelihoods = new double[(capacity + Spare) * chain.States + Vec.Count],
        _inputs = new double[(capacity + Spare) * chain.Steps.InputWidth],
        _step = new double[chain.States * chain.States],
        _head = new double[(SettledCall.Sites + 2) * (chain.States + Vec.Count)];
    private readonly double[] _history = new double[2 * History * emission.Dimension],
        _terms = new double[2 * chain.States];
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
        LogFilter(_first).CopyTo(Rows(_logs));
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
        Span<double> filter = LogFilter(End - 1);
        Logs.Softmax(filter);
        return filter[state];
    }

    public void Drop(int sites)
    {
        _revised?.Drop(sites);
        (_first, Count) = (_first + sites, Count - sites);
        if (_first <= Spare)
            return;

        Rows(_logs).CopyTo(_logs);
        Rows(_smallLogs).CopyTo(_smallLogs);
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
            shares = _shares.AsSpan(End * _states, _states),
            likelihoods = _likelihoods.AsSpan(End * _states, _states),
            smallLogs = _smallLogs.AsSpan(End * _states, _states),
            predicted = _terms.AsSpan(0, _states);
        if (Count == 0)
            chain.Initial.CopyTo(predicted);
        else
            Routes.Mix(Rows(_shares)[^_states..], chain.Steps.Rows(_inputs, End - 1, from: 0, _step), predicted);

        var (least, top) = (1.0, 0.0);
        for (int k = 0; k < logs.Length; k++)
        {
            shares[k] = predicted[k] * (likelihoods[k] = Exponential.Of(logs[k]));
            (least, top) = (Lanes.Min(least, predicted[k]), Lanes.Max(top, shares[k]));
        }

        bool isNarrow = Count == 0 || least > LeastPrediction;
        if (isNarrow && top > LeastPrediction)
        {
            for (int k = 0; k < logs.Length; k++)
            {
                if ((shares[k] /= top) <= LeastShare)
                    smallLogs[k] = Math.Log(predicted[k] / top) + logs[k];
            }
        }
        else if (!TryAdvanceInLogs(logs, shares, smallLogs))
        {
            return false;
        }

        _narrowRun = isNarrow ? Math.Min(_narrowRun + 1, capacity) : 0;
        Count++;
        return true;
    }

    private bool TryAdvanceInLogs(ReadOnlySpan<double> logs, Span<double> shares, Span<double> filter)
    {
        ReadOnlySpan<double> before = Count == 0 ? [0] : LogFilter(End - 1),
            costs = Count == 0 ? chain.InitialCosts : chain.Steps.Costs(_inputs, End - 1, from: 0, _step);
        Span<double> terms = _terms.AsSpan(_states, before.Length);
        for (int k = 0; k < _states; k++)
        {
            for (int j = 0; j < terms.Length; j++)
                terms[j] = before[j] - costs[j * _states + k];

            filter[k] = Logs.Softmax(terms) + logs[k];
        }

        if (!filter.ContainsAnyExcept(double.NegativeInfinity))
            return false;

        Logs.SubtractTops(filter, _states);
        for (int k = 0; k < _states; k++)
            shares[k] = Exponential.Of(filter[k]);

        return true;
    }

    /// <summary>The logarithms of a row's shares.</summary>
    private Span<double> LogFilter(int row)
    {
        for (int k = 0, cell = row * _states; k < _states; k++, cell++)
            _terms[k] = _shares[cell] > LeastShare ? Math.Log(_shares[cell]) : _smallLogs[cell];

        return _terms.AsSpan(0, _states);
    }
}
