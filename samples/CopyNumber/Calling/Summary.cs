using CopyNumber.Input;

namespace CopyNumber.Calling;

/// <summary>Turns the decoder's segments of some neighbouring arms into the lab's.</summary>
internal sealed class Summary(Profile profile, Arm[] arms, Posterior<Ratios, Ratio> posterior, Noise noise)
{
    private const int BlockProbes = 512;

    /// <summary>
    /// A loss or gain is one copy in about a third of the cells or more. A deletion is well below the -1 of one copy, and an
    /// amplification above the +1 of four.
    /// </summary>
    private static readonly Call[] Calls =
    [
        .. Ratios
            .Levels()
            .Select(level =>
                level switch
                {
                    < -1.5 => Call.Deletion,
                    < -0.25 => Call.Loss,
                    < 0.25 => Call.Neutral,
                    < 1.2 => Call.Gain,
                    _ => Call.Amplification,
                }
            ),
    ];

    private readonly double[] _block = new double[BlockProbes * Calls.Length];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public CalledSegment Of(Segment<Ratio> segment)
    {
        int first = arms[0].First + segment.Start,
            end = first + segment.Length;
        Call call = Calls[(int)segment.State];
        double confidence = 0;
        Probabilities(segment.Start, segment.End, call, call, (_, probability) => confidence += probability);

        // Outliers are pulled in to three standard deviations from the median.
        double median = Robust.Median(segment.Length, i => profile[first + i].Value),
            sum = 0,
            weight = 0;
        int last = 0;
        for (int i = first; i < end; i++)
        {
            sum += profile[i].Weight * Math.Clamp(profile[i].Value, median - 3 * noise.Scale, median + 3 * noise.Scale);
            (weight, last) = (weight + profile[i].Weight, Math.Max(last, profile[i].End));
        }

        return new(
            arms.Last(arm => arm.First <= first).Chromosome,
            first,
            segment.Length,
            profile[first].Start,
            last,
            sum / weight - noise.Baseline,
            call,
            Math.Min(1, confidence / segment.Length)
        );
    }

    public void WriteProbabilities(byte[] down, byte[] up)
    {
        Probabilities(0, posterior.Length, Call.Deletion, Call.Loss, (site, probability) =>
            down[arms[0].First + site] = (byte)Math.Round(255 * probability)
        );
        Probabilities(0, posterior.Length, Call.Gain, Call.Amplification, (site, probability) =>
            up[arms[0].First + site] = (byte)Math.Round(255 * probability)
        );
    }

    /// <summary>For each site, the probability that its level's call lies within a range.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Probabilities(int start, int end, Call lowest, Call highest, Action<int, double> take)
    {
        int from = Array.IndexOf(Calls, lowest),
            to = Array.LastIndexOf(Calls, highest);
        for (int first = start; first < end; first += BlockProbes)
        {
            int count = Math.Min(BlockProbes, end - first);
            posterior.CopyProbabilities(first, _block.AsSpan(0, count * Calls.Length));
            for (int i = 0; i < count; i++)
            {
                double sum = 0;
                for (int k = from; k <= to; k++)
                    sum += _block[i * Calls.Length + k];

                take(first + i, sum);
            }
        }
    }
}
