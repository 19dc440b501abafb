using System.Buffers;
using System.Numerics.Tensors;
using LossDsl.Decisions;
using LossDsl.Inference;
using LossDsl.Kernels;

namespace LossDsl.Calibration;

/// <summary>What a decoder paid while each subject was held out, and what it had expected to pay in all.</summary>
internal sealed record Bill(double[] BySubject, double Expected)
{
    public double Total { get; } = BySubject.Sum();

    /// <summary>How much more this is than another bill, in standard errors.</summary>
    public double Excess(Bill other)
    {
        double spread = MathNet.Numerics.Statistics.Statistics.StandardDeviation(BySubject.Zip(other.BySubject, (a, b) => a - b));
        return Total == other.Total ? 0 : (Total - other.Total) / (spread * Math.Sqrt(BySubject.Length));
    }
}

/// <summary>
/// Decodes each fold with a model that has not seen its labels, and charges the declared loss. Each piece is decoded as a sequence, but
/// may have been cut from a longer one, so any state may start or end it. A true start's probabilities go into its first scores,
/// as a true end's rules do into its last.
/// </summary>
internal sealed class Judge<TSpace, TState>(LabelledScores data, DeclaredLoss loss, CancellationToken cancellation)
    where TSpace : IStateSpace<TState>
    where TState : struct, Enum
{
    /// <summary>The score of what is ruled out. Minus infinity could leave no path where the labels have a slip.</summary>
    private const double RuledOut = -1e6;

    private readonly CompiledSpace _space = data.Chain.Space.WithFreeEnds();
    private readonly SuppliedLogLikelihoods _supplied = new(data.Chain.Space.Names);
    private readonly RunOptions _options = new() { CancellationToken = cancellation, Workspace = new() };
    private readonly SiteScores _scores = new(data.States);
    private double[] _table = [],
        _inputs = [],
        _siteWeights = [],
        _boundaryWeights = [];
    private int[] _lengths = [];
    private byte[] _path = [];

    /// <summary>Writes a report of one bundle's pieces, and returns the loss that it expects where the labels are known.</summary>
    private delegate double Decoder(MarkovChain chain, Bundle bundle, Observations scores, Span<byte> path);

    /// <summary>The reports of least expected loss.</summary>
    public Bill Decode(Coefficients[] byFold) => Charge(byFold, Decide);

    public Bill Viterbi(Coefficients[] byFold) => Charge(byFold, (chain, _, scores, path) =>
        {
            ViterbiSweep.Trace(chain, _supplied, scores, path.Length, _options, _options.Workspace!.Buffers).States().CopyTo(path);
            return 0;
        });

    /// <summary>Each site's likeliest state by the evidence alone. A missing site gets the call before it.</summary>
    public Bill Argmax()
    {
        var evidence = new Coefficients(data.States).Exponentiated();
        data.Chain.Transitions.CopyTo(evidence.Transitions, 0);
        evidence.Weights[ScoreWeights.Gap].Fill(-1);
        return Charge([.. data.Parts.Select(_ => evidence)], (chain, _, scores, path) =>
        {
            for (int site = 0; site < path.Length; site++)
            {
                ReadOnlySpan<double> row = scores.Values.Slice(site * chain.States, chain.States);
                path[site] = site == 0 || row.ContainsAnyExcept(row[0]) ? (byte)TensorPrimitives.IndexOfMax(row) : path[site - 1];
            }

            return 0;
        });
    }

    private Bill Charge(Coefficients[] byFold, Decoder decoder)
    {
        var (paid, expected) = (new double[data.Folds.Witnesses], 0.0);
        foreach (var (model, part) in byFold.Zip(data.Parts))
        {
            var chain = new MarkovChain(_space, MarkovChain.Uniform(_space), model.Transitions, data.Chain.Steps.With);
            double[] start = [.. model.Initial.Select(probability => Math.Max(Math.Log(probability), RuledOut))];
            _scores.Begin(model.Weights);
            foreach (Bundle bundle in part)
            {
                cancellation.ThrowIfCancellationRequested();
                Observations scores = Score(bundle, start);
                Span<byte> path = Buffers.Grow(ref _path, scores.Values.Length / data.States);
                expected += decoder(chain, bundle, scores, path);
                foreach (var (piece, _, _) in bundle.Places)
                {
                    paid[piece.Subject] += loss.Paid(LabelsOf(piece), path);
                    path = path[piece.Sites.Length..];
                }
            }
        }

        return new(paid, expected);
    }

    /// <summary>A bundle's pieces end to end, with their scores as the observations.</summary>
    private unsafe Observations Score(Bundle bundle, double[] start)
    {
        _scores.Score(bundle);
        bundle.RuleOut(_scores.Table, RuledOut);
        var (states, width, sites) = (data.States, data.Chain.Steps.InputWidth, 0);
        Span<double> table = Buffers.Grow(ref _table, bundle.Rows * Vec.Count * states),
            inputs = Buffers.Grow(ref _inputs, bundle.Rows * Vec.Count * width);
        Span<int> lengths = Buffers.Grow(ref _lengths, bundle.Places.Length);
        for (int i = 0; i < lengths.Length; sites += lengths[i++])
        {
            var (piece, lane, row) = bundle.Places[i];
            Span<double> scores = table.Slice(sites * states, (lengths[i] = piece.Sites.Length) * states);
            Lanes.Read(_scores.Table + row * states, lane, scores);
            if (piece.Sites.IsFirst)
                TensorPrimitives.Add(scores[..states], start, scores);

            data.Inputs.AsSpan(piece.Sites.Start * width, lengths[i] * width).CopyTo(inputs[(sites * width)..]);
        }

        return data.Chain.Steps.WithInputs(new(table[..(sites * states)]) { Lengths = lengths }, inputs[..(sites * width)]);
    }

    private double Decide(MarkovChain chain, Bundle bundle, Observations scores, Span<byte> path)
    {
        bool isAllKnown = Array.TrueForAll(bundle.Places, place => place.Piece.Labelled == place.Piece.Sites.Length);
        if (isAllKnown && loss is { Tolerance: 0, Pricing.Loss.Bounds: null })
        {
            TracedPath traced = DecisionSink.Run(
                loss.Pricing,
                chain,
                _supplied,
                scores,
                path.Length,
                false,
                _options,
                _options.Workspace!.Buffers
            );
            traced.States().CopyTo(path);
            return traced.Joins.TotalCost();
        }

        var messages = new ChainMessages(chain, path.Length, ArrayPool<double>.Shared);
        var posterior = new ChainPosterior<TSpace, TState>(null, messages, [.. scores.Lengths], messages.Fill(_supplied, scores, _options));
        Pricing pricing =
            loss.Tolerance == 0 ? loss.Pricing : loss.Pricing.WithTolerance(posterior, loss.Tolerance, loss.NearMissCost, cancellation);
        var (report, expected) = Decision.Of(posterior, pricing, maxSegments: null, _options);
        if (!isAllKnown)
            expected = new SiteCosts(posterior, WhereKnown(pricing, bundle, path.Length)).Price(report, cancellation).Total;

        posterior.Release();
        report.CopyTo(path);
        return expected;
    }

    private Pricing WhereKnown(in Pricing pricing, Bundle bundle, int sites)
    {
        Span<double> bySite = Buffers.Grow(ref _siteWeights, sites),
            byBoundary = Buffers.Grow(ref _boundaryWeights, sites);
        int at = 0;
        foreach (var (piece, _, _) in bundle.Places)
        {
            ReadOnlySpan<short> labels = LabelsOf(piece);
            for (int site = 0; site < labels.Length; site++, at++)
                (bySite[at], byBoundary[at]) = (labels[site] == Labels.None ? 0 : 1, loss.IsKnown(labels, site) ? 1 : 0);
        }

        return pricing with
        {
            SiteWeights = _siteWeights.AsMemory(0, sites),
            BoundaryWeights = _boundaryWeights.AsMemory(0, sites - 1),
        };
    }

    private ReadOnlySpan<short> LabelsOf(Piece piece) => data.Labels.AsSpan(piece.Sites.Start, piece.Sites.Length);
}
