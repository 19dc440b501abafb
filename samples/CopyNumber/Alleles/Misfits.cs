namespace CopyNumber.Alleles;

/// <summary>Says where a sample's calls contradict what the user gave, or lie beyond the states.</summary>
internal static class Misfits
{
    /// <summary>The search keeps within 0.2 of a given ploidy, and the segments' own mean is rounded to whole copies.</summary>
    private const double PloidySlack = 0.3;

    private const int MostListed = 5;

    /// <exception cref="ArgumentException">No tumour of the given ploidy explains the sample.</exception>
    public static void Report(AlleleCalls calls, double? givenPloidy, Notes notes)
    {
        if (givenPloidy is { } given && Math.Abs(calls.Chosen.Ploidy - given) > PloidySlack)
        {
            if (calls.Chosen.Purity is null)
                throw new ArgumentException($"no tumour with a ploidy of {given} fits it. Leave out --ploidy to have it estimated.");

            notes.Warn(
                $"{calls.Sample}: its segments have a ploidy of {calls.Chosen.Ploidy:F2}, so --ploidy {given} does not fit, and the copies "
                    + "may be wrong. Leave it out to have it estimated."
            );
        }

        AlleleSegment[] high = [.. calls.Segments.Where(segment => segment.Log2 > calls.Tumour.Ratio(Copies.MostTotal + 1))];
        if (high.Length > 0)
        {
            notes.Warn(
                $"{calls.Sample}: these segments have more than {Copies.MostTotal} copies, so neither their major nor their minor can be "
                    + $"trusted: {Notes.List(high, segment => $"{segment.Chromosome}:{segment.Start}-{segment.End}", MostListed)}."
            );
        }
    }
}
