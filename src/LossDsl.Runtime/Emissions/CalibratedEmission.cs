using System.Buffers;
using LossDsl.Kernels;

namespace LossDsl;

/// <summary>Another emission's evidence, weighed as labels showed it should be. What that emission rules out stays so.</summary>
internal sealed partial class CalibratedEmission : Emission
{
    public const string Name = "Calibrated";

    /// <summary>The most sites, and sites times states, whose features are kept at once.</summary>
    private const int LongestBlock = 1 << 15,
        LargestBlock = 1 << 20;

    public CalibratedEmission(Emission source, double floor, ScoreWeights weights, double[]? shares = null)
        : base(source.StateCount, source.Dimension)
    {
        Check.Each(weights.Values, Domain.Finite, "index", nameof(weights));
        (Source, Floor, Weights, LooksAround) = (source, Check.Number(floor, Domain.Positive), weights, weights.LookAround);
        Check.Each(shares, Domain.Positive, "state");
        (Shares, _byGroup) = (shares, ByGroup(weights));
    }

    public Emission Source { get; }

    /// <summary>The greatest gap that counts.</summary>
    public double Floor { get; }

    public ScoreWeights Weights { get; }

    /// <summary>By state, its share of the sites that the model is made for. Null if they were not saved.</summary>
    public double[]? Shares { get; }

    /// <summary>The lag that it was calibrated for, if any.</summary>
    public int? Lag { get; init; }

    /// <summary>What streams use in its place. Null if it serves them itself.</summary>
    public LiveModel? Live { get; init; }

    public bool LooksAround { get; }

    public override void LogLikelihoods(Series series, int start, Span<double> destination) =>
        Score(new(Source, series, offset: 0, weights: []), start, destination, seesAhead: true, CancellationToken.None);

    public override void Sample(Random random, int state, Series before, Span<double> observation) =>
        throw new NotSupportedException("A calibrated model cannot simulate: it scores observations, and has no distribution of them.");

    internal override double[]? Tabulate(in Observations observations, Buffers buffers, bool seesAhead, CancellationToken cancellation)
    {
        if (!LooksAround)
            return null;

        int sites = observations.Values.Length / Dimension,
            start = 0;
        double[] table = buffers.Get<Table<CalibratedEmission, double>>().Reserve(Check.TableSize(sites, StateCount, "A table of scores"));
        foreach (int length in observations.Lengths.IsEmpty ? [sites] : observations.Lengths)
        {
            Observations one = observations.Slice(start, length, Dimension, []);
            var evidence = new Evidence(Source, new(one.Values, Dimension), start, one.Weights);
            Score(evidence, start: 0, table.AsSpan(start * StateCount, length * StateCount), seesAhead, cancellation);
            start += length;
        }

        return table;
    }

    internal override unsafe void LogLikelihoods(EmissionBlock block, Vec* destination)
    {
        if (LooksAround)
            block.Tabulated(StateCount, destination);
        else
            base.LogLikelihoods(block, destination);
    }

    internal override void Validate(Series series) => Source.Validate(series);

    /// <summary>
    /// Goes block by block, so that both hands can use one set of features. A pass starts as far off as any site can matter.
    /// </summary>
    private void Score(in Evidence evidence, int start, Span<double> scores, bool seesAhead, CancellationToken cancellation)
    {
        int sites = scores.Length / StateCount;
        Span<double> left = stackalloc double[RunningSize],
            right = stackalloc double[RunningSize];
        if (!LooksAround)
        {
            Pass(Hand.Left, evidence, start, sites, left, scores, kept: [], cancellation);
            return;
        }

        int before = Math.Min(Surroundings.Reach, start),
            block = Math.Min(sites, Math.Min(LongestBlock, LargestBlock / StateCount));
        double[] kept = ArrayPool<double>.Shared.Rent(KeptSize(block));
        Pass(Hand.Left, evidence, start - before, before, left, scores: [], kept: [], cancellation);
        for (int done = 0; done < sites; done += block)
        {
            int count = Math.Min(block, sites - done),
                end = start + done + count;
            Span<double> rows = scores.Slice(done * StateCount, count * StateCount);
            right.Clear();
            Pass(Hand.Left, evidence, end - count, count, left, rows, kept, cancellation);
            Pass(Hand.Right, evidence, end, Math.Min(Surroundings.Reach, evidence.Series.Length - end), right, [], kept: [], cancellation);
            Pass(Hand.Right, evidence, end - count, count, seesAhead ? right : [], rows, kept, cancellation);
        }

        ArrayPool<double>.Shared.Return(kept);
    }
}
