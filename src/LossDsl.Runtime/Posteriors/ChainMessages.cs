using System.Buffers;
using LossDsl.Chunking;
using LossDsl.Inference;
using LossDsl.Kernels;

namespace LossDsl;

/// <summary>
/// A hidden Markov model's posterior, site by site. It is itself a Markov chain, whose transitions follow from the
/// backward messages, so S x S pair probabilities never need storing.
/// </summary>
/// <param name="chain">The model's.</param>
/// <param name="sites">How many there are.</param>
/// <param name="pool">Where its tables come from, if it will be released. They may then be longer than needed.</param>
internal sealed class ChainMessages(MarkovChain chain, int sites, ArrayPool<double>? pool = null)
{
    private readonly double[] _messages = NewTable(pool, sites, chain.States);
    private readonly double[] _inputs = NewTable(pool, sites, chain.Steps.InputWidth);

    /// <summary>The messages' exponents, once some chunk has taken the wide-range path.</summary>
    private double[]? _exponents;

    public double[] Marginals { get; } = NewTable(pool, sites, chain.States);

    public double[] Hold { get; } = NewTable(pool, sites, 1);

    public double[] Change { get; } = NewTable(pool, sites, 1);

    /// <summary>Fills the tables by forward-backward, and returns the log-likelihood.</summary>
    public double Fill(Emission emission, Observations observations, RunOptions options)
    {
        chain.Steps.InputsOf(observations).CopyTo(_inputs);
        using Buffers.Loan loan = Buffers.Borrow(options, sites, chain.States);
        ChunkTable chunks = loan.Buffers.Get<ChunkTable>().Cut(observations.Lengths, sites);
        return ForwardBackward<Sink>.Run(chain, emission, observations, chunks, new(this, chain.States), options, loan.Buffers);
    }

    /// <summary>Gives the tables back to the pool. Nothing may be read afterwards.</summary>
    public void Release()
    {
        foreach (double[] table in (double[][])[_messages, Marginals, Hold, Change, _inputs])
            pool?.Return(table);
    }

    /// <summary>
    /// The distribution of the next site's state, given this site's and all the data, for as many states from one on as there is room
    /// for. Zero if that state is impossible.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public unsafe void Next(int site, int from, Span<double> rows, ReadOnlySpan<double> factors = default)
    {
        var (states, isWide) = (chain.States, IsWide(site + 1));
        fixed (
            double* step = isWide ? chain.Steps.Costs(_inputs, site, from, rows) : chain.Steps.Rows(_inputs, site, from, rows),
                message = &_messages[(site + 1) * states],
                first = rows
        )
        {
            for (int j = 0, at = 0; at < rows.Length; j++, at += states)
            {
                double* row = first + at;
                if (isWide)
                    WeighWidely(site + 1, new(step + at, states), new(row, states));

                double total = 0;
                for (int k = 0; k < states; k++)
                    total += row[k] = isWide ? row[k] : message[k] * step[at + k];

                var (norm, factor) = (total > 1e-300 ? 1 / total : 0, factors.IsEmpty ? 1 : factors[j]);
                for (int k = 0; k < states; k++)
                    row[k] = row[k] * norm * factor;
            }
        }
    }

    /// <summary>The diagonal of <see cref="Next"/> for consecutive sites.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public unsafe void Stays(int start, Span<double> stays)
    {
        int states = chain.States,
            padded = chain.Steps.Columns.Length / (states + 1);
        Span<double> next = stackalloc double[states];
        fixed (
            double* columns = chain.Steps.Columns,
                messages = _messages,
                target = stays
        )
        {
            for (int site = start, row = 0; row < stays.Length; site++, row += states)
            {
                // A lane takes a state. A row's last vector runs on into the next row, so the last rows go one number at a time.
                if (row + padded > stays.Length || IsWide(site + 1) || !chain.Steps.IsUniform)
                {
                    for (int k = 0; k < states; k++)
                    {
                        Next(site, k, next);
                        stays[row + k] = next[k];
                    }

                    continue;
                }

                double* message = messages + (site + 1) * states;
                for (int j = 0; j < padded; j += Vec.Count)
                {
                    Vec stay = Vector.Load(columns + states * padded + j) * Vector.Load(message + j),
                        total = Vec.Zero;
                    for (int k = 0; k < states; k++)
                        total = Lanes.MultiplyAdd(Vector.Load(columns + k * padded + j), new(message[k]), total);

                    ((stay / total) & Vector.AsVectorDouble(Vector.GreaterThan(stay, Vec.Zero))).Store(target + row + j);
                }
            }
        }
    }

    /// <summary>The joint probabilities of consecutive sites and their successors.</summary>
    public void Pairs(int start, Span<double> pairs)
    {
        for (int states = chain.States, cells = states * states; !pairs.IsEmpty; start++, pairs = pairs[cells..])
            Next(start, from: 0, pairs[..cells], factors: Marginals.AsSpan(start * states, states));
    }

    /// <summary>Sets weights in proportion to a site's message times a row of the step into it.</summary>
    private void WeighWidely(int site, ReadOnlySpan<double> costs, Span<double> weights)
    {
        Span<WideNumber> terms = stackalloc WideNumber[costs.Length];
        for (int k = 0, cell = site * costs.Length; k < costs.Length; k++, cell++)
            terms[k] = new WideNumber(_messages[cell], _exponents![cell]) * WideNumber.OfCost(costs[k]);

        WideNumber.Normalize(terms);
        for (int k = 0; k < costs.Length; k++)
            weights[k] = terms[k].ToDouble();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsWide(int site) => _exponents is not null && _exponents.AsSpan(site * chain.States, chain.States).ContainsAnyExcept(0);

    private static double[] NewTable(ArrayPool<double>? pool, int sites, int width)
    {
        int size = Check.TableSize(sites, width, "A stored posterior");
        return pool?.Rent(size) ?? GC.AllocateUninitializedArray<double>(size);
    }

    private double[] Exponents() => LazyInitializer.EnsureInitialized(ref _exponents, () => new double[_messages.Length]);

    private unsafe struct Sink(ChainMessages store, int states) : IPosteriorSink
    {
        private Batch _batch = null!;

        public readonly bool NeedsPairs => false;

        public readonly bool NeedsMessages => true;

        public readonly (int From, int To)[]? FewPairs => null;

        public readonly PathJoins? Path => null;

        public void Begin(Batch batch, Buffers buffers, Vec* spare) => _batch = batch;

        public readonly void Enter(int lane) { }

        public readonly void Consume(in PosteriorBlock block)
        {
            if (_batch.Pass != Pass.Full)
                return;

            _batch.Scatter(block.Marginals, block.First, block.Sites, states, store.Marginals);
            _batch.Scatter(block.Chain.LikelihoodRows[block.First], block.First, block.Sites, states, store._messages);
            _batch.Scatter(block.Hold, block.First, block.Sites, 1, store.Hold);
            _batch.Scatter(block.Change, block.First, block.Sites, 1, store.Change);
            if (block.Chain.Steps.Form == Form.Wide)
                _batch.Scatter(block.Chain.LikelihoodExponents[block.First], block.First, block.Sites, states, store.Exponents());
        }

        public readonly void Finish(Vec* marginals) { }
    }
}
