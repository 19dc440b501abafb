using CopyNumber.Alleles;

namespace CopyNumber.Output;

internal static class AlleleTables
{
    public const string SegmentHeading = "sample\tchromosome\tstart\tend\tprobes\tlog2\tmajor\tminor\tconfidence\tpurity\tploidy\n",
        SolutionHeading = "sample\tpurity\tploidy\tprobability\tchosen\n";

    public static void WriteSegments(TextWriter writer, AlleleCalls calls)
    {
        foreach (AlleleSegment segment in calls.Segments)
        {
            writer.WriteLine(
                $"{Names.InTable(calls.Sample)}\t{Names.InTable(segment.Chromosome)}\t{segment.Start}\t{segment.End}\t{segment.Probes}\t{segment.Log2:0.000;-0.000;0.000}"
                    + $"\t{segment.State.Major}\t{segment.State.Minor}\t{segment.Confidence:F3}\t{Purity(calls.Chosen)}\t{calls.Chosen.Ploidy:F2}"
            );
        }
    }

    public static void WriteSolutions(TextWriter writer, AlleleCalls calls)
    {
        foreach (var (index, rival) in calls.Rivals.Prepend(calls.Chosen).Index())
        {
            writer.WriteLine(
                $"{Names.InTable(calls.Sample)}\t{Purity(rival)}\t{rival.Ploidy:F2}\t{rival.Probability:0.####}\t{(index == 0 ? "yes" : "no")}"
            );
        }
    }

    private static string Purity(Verdict verdict) => verdict.Purity is { } purity ? $"{purity:F2}" : "NA";
}
