using System.Collections.Immutable;
using CopyNumber.Input;

namespace CopyNumber.Calling;

/// <summary>Calls one sample.</summary>
internal sealed class Caller
{
    /// <summary>The range of transition weights that a report's slider covers.</summary>
    public const double LeastWeight = 0.1,
        MostWeight = 1e4;

    /// <summary>For each arm; more would not show on a slider.</summary>
    private const int MostSteps = 40;

    private const int LargeArm = 5000;
    private const double DegreesOfFreedom = 4;

    /// <summary>No loss charges for a change that is certain. To see only broad ones, this many bases count as one probe at most.</summary>
    private const double BroadSpacing = 500_000;

    /// <summary>Half of all segments are taken to be normal, and the rest to be at any level alike.</summary>
    private static readonly double[] Prior =
    [
        .. Ratios.States.Select(state => state == Ratio.Normal ? 0.5 : 0.5 / (Ratios.States.Length - 1)),
    ];

    private readonly Profile _profile;
    private readonly CallSettings _settings;
    private readonly Noise _noise;
    private readonly Hmm<Ratios, Ratio> _model;
    private readonly double _evidence;
    private readonly double[]? _siteWeights;

    public Caller(Profile profile, CallSettings settings, Regions? regions, Action<string> note)
    {
        (_profile, _settings, _noise) = (profile, settings, Noise.Of(profile, settings.Baseline));
        _model = Ratios.Hmm(
            Prior,
            Transitions(settings.ChangeProbability),
            Emissions.StudentT(Ratios.Levels(), Scales(_noise.Effective), DegreesOfFreedom)
        );
        _evidence = settings.LossName == LossName.Broad ? Math.Clamp(profile.Spacing / BroadSpacing, 1e-6, 1) : 1;
        bool[]? covered = regions is null ? null : [.. profile.Arms.SelectMany(arm => regions.Cover(profile, arm))];
        _siteWeights = covered?.Select(isCovered => isCovered ? settings.RegionWeight : 1).ToArray();
        if (covered?.Contains(true) is false)
            note($"{profile.Sample}: no probe lies in a region of {settings.RegionsFile}.");

        if (settings.MaxSegments < profile.Arms.Length)
        {
            throw new ArgumentException(
                $"--max-segments is {settings.MaxSegments}, but each of the {profile.Arms.Length} chromosome arms needs a segment."
            );
        }
    }

    /// <param name="threads">How many arms to work on at once.</param>
    public SampleCalls Call(bool explores, int threads)
    {
        // Taking the arms apart keeps memory down; only a budget ties them together.
        Arm[][] parts = _settings.MaxSegments is null ? [.. _profile.Arms.Chunk(1)] : [_profile.Arms];
        Exploration? exploration = explores ? new(_profile, new byte[_profile.Count], new byte[_profile.Count], []) : null;
        var segments = new List<CalledSegment>();
        foreach (var (called, path) in InOrder.Map(parts, threads, arms => CallArms(arms, exploration)))
        {
            segments.AddRange(called);
            exploration?.Path.AddRange(path);

            // Left to itself the collector would hand the next posterior fresh pages, which take longer than the decoding.
            if (called.Sum(segment => segment.Probes) >= LargeArm)
                GC.Collect();
        }

        return new(_profile.Sample, _profile.Count, _noise, [.. segments], exploration);
    }

    /// <summary>After a breakpoint, the level is drawn from the prior afresh.</summary>
    private static double[,] Transitions(double change)
    {
        var matrix = new double[Prior.Length, Prior.Length];
        for (int from = 0; from < Prior.Length; from++)
        {
            for (int to = 0; to < Prior.Length; to++)
                matrix[from, to] = change * Prior[to] + (from == to ? 1 - change : 0);
        }

        return matrix;
    }

    /// <summary>A level stands for all that lie nearer to it than to its neighbours, so where the grid is coarse it is wider than the noise.</summary>
    private static double[] Scales(double noise)
    {
        double[] levels = Ratios.Levels();
        return
        [
            .. levels.Select(
                (level, k) =>
                {
                    double width =
                        k == 0 ? 2 * (levels[1] - level)
                        : k == levels.Length - 1 ? 2 * (level - levels[^2])
                        : (levels[k + 1] - levels[k - 1]) / 2;
                    return Math.Sqrt(noise * noise + width * width / 12);
                }
            ),
        ];
    }

    private (CalledSegment[] Called, List<PathSegment> Path) CallArms(Arm[] arms, Exploration? exploration)
    {
        var (posterior, reported) = Decode(arms);
        var summary = new Summary(_profile, arms, posterior, _noise);
        if (exploration is not null)
            summary.WriteProbabilities(exploration.Down, exploration.Up);

        return ([.. reported.Select(summary.Of)], exploration is null ? [] : Explore(arms, posterior, summary));
    }

    private DecodeOptions<Ratio> Options(Arm[] arms) =>
        new() { SiteWeights = _siteWeights?.AsMemory(arms[0].First, arms.Sum(arm => arm.Count)) ?? default };

    private (Posterior<Ratios, Ratio> Posterior, ImmutableArray<Segment<Ratio>> Segments) Decode(Arm[] arms)
    {
        double[] values = new double[arms.Sum(arm => arm.Count)],
            weights = new double[values.Length];
        for (int i = 0; i < values.Length; i++)
        {
            Probe probe = _profile[arms[0].First + i];
            (values[i], weights[i]) = (probe.Value - _noise.Baseline, _evidence * Math.Min(2, probe.Weight / _noise.UsualWeight));
        }

        var observations = new Observations(values)
        {
            Weights = weights.AsSpan().ContainsAnyExcept(1) ? weights : [],
            Lengths = [.. arms.Select(arm => arm.Count)],
        };
        Posterior<Ratios, Ratio> posterior = _model.Posterior(observations);
        return (
            posterior,
            _settings.Method switch
            {
                Method.Markov => _settings.Loss.Decode(posterior, Options(arms) with { MaxSegments = _settings.MaxSegments }).Segments,
                Method.Viterbi => posterior.Segments(_model.Viterbi(observations).States),
                _ => posterior.Segments(_model.FusedLasso(observations, _settings.Lambda).States),
            }
        );
    }

    private List<PathSegment> Explore(Arm[] arms, Posterior<Ratios, Ratio> posterior, Summary summary)
    {
        var segments = new List<PathSegment>();
        var path = _settings.Loss.Explore(posterior, LeastWeight, MostWeight, MostSteps * arms.Length, Options(arms));
        var latest = new Dictionary<(int, int, Ratio), int>();
        foreach (SegmentationStep step in path.Steps.Where(step => step.To > step.From))
        {
            foreach (Segment<Ratio> segment in path.ReportAt((step.From + step.To) / 2).Segments)
            {
                if (latest.TryGetValue((segment.Start, segment.Length, segment.State), out int index) && segments[index].To == step.From)
                {
                    segments[index] = segments[index] with { To = step.To };
                }
                else
                {
                    latest[(segment.Start, segment.Length, segment.State)] = segments.Count;
                    segments.Add(new(summary.Of(segment), step.From, step.To));
                }
            }
        }

        return segments;
    }
}
