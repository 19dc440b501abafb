using System.Numerics.Tensors;

namespace LossDsl.Calibration;

/// <summary>
/// What a calibration learns from: an emission's evidence and the labels, checked, dealt into folds and laid out in lanes.
/// </summary>
internal sealed class LabelledScores
{
    /// <summary>A likelihood ratio beyond e^70 is as sure as any.</summary>
    private const double DeepestFloor = 70;

    private const int SitesAtATime = 256;

    public LabelledScores(MarkovChain chain, Emission source, Observations observations, short[] labels, IReadOnlyList<string>? subjects)
    {
        (Chain, Source, Labels, Lengths) = (chain, source, labels, observations.LengthsOf(labels.Length));
        Inputs = chain.Steps.InputsOf(observations).ToArray();
        Floor = Math.Clamp(Survey(observations) + Math.Log(2), 1, DeepestFloor);
        Counts = new(chain, labels, Lengths);
        Folds = new(labels, Lengths, chain.States, subjects);
        Parts = new Bundle[Folds.Parts.Length][];
        for (int fold = 0; fold < Parts.Length; fold++)
            Parts[fold] = Bundle.Pack(this, observations, Folds.Parts[fold]);
    }

    /// <summary>What is possible, and a guess for what the labels do not show.</summary>
    public MarkovChain Chain { get; }

    public Emission Source { get; }

    public int States => Chain.States;

    public short[] Labels { get; }

    public ImmutableArray<int> Lengths { get; }

    /// <summary>By site, what the transition operator reads.</summary>
    public double[] Inputs { get; }

    /// <summary>The greatest gap that counts.</summary>
    public double Floor { get; }

    public LabelCounts Counts { get; }

    public Folds Folds { get; }

    /// <summary>The sites of each of the folds' parts.</summary>
    public Bundle[][] Parts { get; }

    public Bundle[] Whole => [.. Parts.SelectMany(part => part)];

    /// <summary>The sites that are left to learn from while a fold is held out.</summary>
    public Bundle[] Without(int fold) => [.. Parts.Where((_, other) => other != fold).SelectMany(part => part)];

    /// <summary>One sequence, as the source sees it.</summary>
    public Evidence EvidenceOf(Observations observations, int start, int end)
    {
        Observations sequence = observations.Slice(start, end - start, Source.Dimension, []);
        return new(Source, new(sequence.Values, Source.Dimension), start, sequence.Weights);
    }

    /// <summary>An exact zero is taken as half the least that was ever written, which is where rounding would have put it.</summary>
    private static double WidestGap(ReadOnlySpan<double> logs, double top)
    {
        const double Zero = 600;
        double widest = 0;
        foreach (double log in logs)
            widest = top - log < Zero ? Math.Max(widest, top - log) : widest;

        return widest;
    }

    /// <summary>Checks that the evidence allows the labels, and returns its widest gap.</summary>
    private double Survey(Observations observations)
    {
        var (widest, isAnySeen, rows) = (0.0, false, new double[SitesAtATime * States]);
        foreach (var (start, end) in SequenceLengths.Ranges(Lengths))
        {
            for (int site = start; site < end; site++)
            {
                if ((site - start) % SitesAtATime == 0)
                    EvidenceOf(observations, start, end).Read(site - start, rows.AsSpan(0, Math.Min(SitesAtATime, end - site) * States));

                ReadOnlySpan<double> logs = rows.AsSpan((site - start) % SitesAtATime * States, States);
                if (Labels[site] != LossDsl.Labels.None && double.IsNegativeInfinity(logs[Labels[site]]))
                {
                    throw new ArgumentException(
                        Invariant(
                            $"labels is {Chain.Space.Names[Labels[site]]} at site {site}, but the model gives that state likelihood zero there."
                        ),
                        "labels"
                    );
                }

                double top = TensorPrimitives.Max(logs);
                if (double.IsNegativeInfinity(top))
                    throw ImpossibleDataException.At(site, observations, Source.Dimension);

                (widest, isAnySeen) = (Math.Max(widest, WidestGap(logs, top)), isAnySeen || logs.ContainsAnyExcept(0));
            }
        }

        return isAnySeen
            ? widest
            : throw new ArgumentException(
                "observations has no site that is not missing, so there is nothing to calibrate.",
                nameof(observations)
            );
    }
}
