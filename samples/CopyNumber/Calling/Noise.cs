using CopyNumber.Input;

namespace CopyNumber.Calling;

/// <summary>What a sample's own probes say of their noise.</summary>
/// <param name="Scale">The standard deviation of one probe, outliers aside.</param>
/// <param name="Effective">What the model takes it to be, given that neighbours err together.</param>
/// <param name="LongRun">That of independent probes whose mean over a long stretch would vary as much.</param>
/// <param name="Baseline">The log2 ratio of two copies.</param>
/// <param name="UsualWeight">The median of the probes' weights.</param>
internal sealed record Noise(double Scale, double Effective, double LongRun, double Baseline, double UsualWeight)
{
    /// <summary>For normal noise, the median absolute difference of two values is 0.954 standard deviations.</summary>
    private const double MedianDifference = 0.9539;

    /// <summary>Fewer differences than this say little, so a typical array's noise stands in unless they show more.</summary>
    private const int Fewest = 20;

    private const double Typical = 0.15,
        Least = 0.02;

    /// <summary>Even within a segment, levels drift by about this much.</summary>
    private const double Drift = 0.05;

    /// <summary>Long enough that one outlier is not a step, and short enough that few blocks hold a breakpoint.</summary>
    private const int Block = 8;

    private const int LongestBlock = 2048,
        MostWindows = 20_000;

    /// <summary>A difference of this many standard deviations is a breakpoint. Waves make none.</summary>
    private const double Step = 3.5;

    public static Noise Of(Profile profile, Arm[] arms, double? baseline)
    {
        Track[] tracks = [.. arms.Select(arm => new Track(profile[arm]))];
        var (first, pairs) = Spread(tracks, 1);
        double scale = Math.Max(pairs < Fewest ? Typical : Least, first),
            nearby = scale,
            height = 0,
            longRun = 0,
            widening = 0;
        for (int size = Block / 2; size <= LongestBlock && Spread(tracks, size) is (var spread, >= Fewest); size *= 2)
        {
            nearby = size == Block ? Math.Clamp(Math.Sqrt(size) * spread, scale, Math.Sqrt(size) * scale) : nearby;

            // Slight waves cost little sensitivity. As their height nears that of a call, they must cost much.
            double wave = Math.Max(0, spread * spread - scale * scale / size);
            (height, longRun) = (Math.Max(height, Math.Sqrt(wave)), Math.Max(longRun, size * wave));
            widening = Math.Max(widening, 0.05 * size * wave + Math.Min(1.2, 2.5 * size * wave * Math.Pow(wave / 0.01, 1.5)));
        }

        return new(
            scale,
            Math.Sqrt(scale * nearby + Drift * Drift + widening),
            Math.Sqrt(scale * scale + longRun),
            baseline ?? CommonLevel.Of(BlockMeans(tracks), Math.Max(Math.Max(Drift, height), scale / 2)),
            Robust.Median(profile.Count, i => profile[i].Weight)
        );
    }

    private static double[] BlockMeans(Track[] tracks)
    {
        int step = Block * Math.Max(1, tracks.Sum(track => track.Count) / Block / 50_000);
        var means = new List<double>();
        foreach (Track track in tracks)
        {
            for (int first = 0; first + Block <= track.Count; first += step)
                means.Add(track.Mean(first, Block));
        }

        return [.. means];
    }

    /// <summary>
    /// The standard deviation of a block's mean, from the differences of neighbouring blocks, and how many independent ones there
    /// were. Breakpoints are marked as they stand out and kept out of longer blocks, or a rearranged genome would pass for waves.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (double Spread, int Pairs) Spread(Track[] tracks, int size)
    {
        int step = Math.Max(Math.Max(1, size / 2), size < Block ? tracks.Sum(track => track.Count) / MostWindows : 0);
        var windows = new List<(Track Track, int Middle, double Difference)>();
        foreach (Track track in tracks)
        {
            track.Steps.Sort();
            for (int middle = size, next = 0; middle + size <= track.Count; middle += step)
            {
                while (next < track.Steps.Count && track.Steps[next] <= middle - size)
                    next++;

                if (next == track.Steps.Count || track.Steps[next] >= middle + size)
                    windows.Add((track, middle, Math.Abs(track.Mean(middle, size) - track.Mean(middle - size, size))));
            }
        }

        double spread = Robust.Median(windows.Count, i => windows[i].Difference) / MedianDifference;
        foreach (var (track, middle, difference) in windows)
        {
            if (size >= Block && difference > Step * Math.Sqrt(2) * spread + 1e-6)
                track.Steps.Add(middle);
        }

        return (spread, (int)((long)windows.Count * Math.Min(step, size) / size));
    }

    /// <summary>An arm's running sums, and the breakpoints seen in it so far.</summary>
    private sealed class Track
    {
        private readonly double[] _sums;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public Track(ReadOnlySpan<Probe> probes)
        {
            _sums = new double[probes.Length + 1];
            for (int i = 0; i < probes.Length; i++)
                _sums[i + 1] = _sums[i] + probes[i].Value;
        }

        public List<int> Steps { get; } = [];

        public int Count => _sums.Length - 1;

        public double Mean(int first, int count) => (_sums[first + count] - _sums[first]) / count;
    }
}
