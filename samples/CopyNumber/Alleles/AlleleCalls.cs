namespace CopyNumber.Alleles;

/// <param name="First">The index of its first probe in the profile.</param>
/// <param name="Confidence">The mean probability of its state over its probes, given every solution that was mixed.</param>
internal sealed record AlleleSegment(
    string Chromosome,
    int Start,
    int End,
    int First,
    int Probes,
    double Log2,
    Copies State,
    double Confidence
);

/// <param name="Purity">Null where there is no aberration to measure it by.</param>
internal sealed record Verdict(double? Purity, double Ploidy, double Probability)
{
    public override string ToString() =>
        $"{(Purity is { } purity ? $"purity {purity:F2}, ploidy {Ploidy:F2}" : "no aberration")} ({Percent})";

    private string Percent =>
        Probability switch
        {
            < 0.01 => "under 1%",
            > 0.99 and < 1 => "over 99%",
            _ => $"{100 * Probability:F0}%",
        };
}

/// <param name="Tumour">The one that goes with the segments.</param>
internal sealed record AlleleCalls(
    AlleleProfile Profile,
    Surface Surface,
    Tumour Tumour,
    AlleleSegment[] Segments,
    Verdict Chosen,
    Verdict[] Rivals
)
{
    public string Sample => Profile.Ratios.Sample;

    public string Summary =>
        $"{Segments.Sum(segment => segment.Probes):N0} probes in {Segments.Length} segments, "
        + (Chosen.Purity is null ? "no aberration that would show a purity" : $"{Chosen}")
        + (Rivals is [] ? "" : $". Rivals: {string.Join<Verdict>("; ", Rivals)}");
}
