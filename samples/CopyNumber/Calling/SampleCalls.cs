using CopyNumber.Input;

namespace CopyNumber.Calling;

internal enum Call
{
    Deletion,
    Loss,
    Neutral,
    Gain,
    Amplification,
}

/// <param name="First">The index of its first probe in the profile.</param>
/// <param name="Start">Counted from 1.</param>
/// <param name="End">Included.</param>
/// <param name="Log2">The probes' robust mean, less the baseline.</param>
/// <param name="Confidence">The mean posterior probability that a probe's level has this call.</param>
internal sealed record CalledSegment(
    string Chromosome,
    int First,
    int Probes,
    int Start,
    int End,
    double Log2,
    Call Call,
    double Confidence
)
{
    public string CallName => Call.ToString().ToLowerInvariant();
}

/// <summary>A segment of the exact path, with the transition weights between which it is reported.</summary>
internal sealed record PathSegment(CalledSegment Segment, double From, double To);

/// <summary>What a report shows beyond the calls.</summary>
/// <param name="Down">By probe, the posterior probability of a loss or deletion, in 255ths.</param>
/// <param name="Up">Likewise for a gain or amplification.</param>
internal sealed record Exploration(Profile Profile, byte[] Down, byte[] Up, List<PathSegment> Path);

internal sealed record SampleCalls(string Sample, int Probes, Noise Noise, CalledSegment[] Segments, Exploration? Exploration);
