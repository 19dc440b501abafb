namespace PaperStudy;

internal static class Tables
{
    public static void Tsv((string Name, Score[] Scores)[] studies)
    {
        Console.Write("scenario\tmethod\tsite_error\tcalled_segment_error\ttrue_segment_error\tsegments\n");
        foreach (var (name, scores) in studies)
        {
            foreach (Score score in scores)
            {
                Console.Write(
                    $"{name}\t{score.Method}\t{score.SiteError:F4}\t{score.ReportedSegmentError:F4}\t{score.TrueSegmentError:F4}\t{score.Segments:F1}\n"
                );
            }
        }
    }

    public static void Aligned(string title, Score[] scores, bool hasDeletion)
    {
        Console.WriteLine(
            $"{title}\n  {"",-20} site error  reported segments  true segments  segments{(hasDeletion ? "  deletion kept" : "")}"
        );
        foreach (Score score in scores)
        {
            Console.WriteLine(
                $"  {score.Method,-20} {score.SiteError,10:F4} {score.ReportedSegmentError,18:F4} {score.TrueSegmentError,14:F4} {score.Segments,9:F1}{(hasDeletion ? $" {score.Kept,14:P0}" : "")}"
            );
        }

        Console.WriteLine();
    }

    public static void Cohort(Tumour[] cohort)
    {
        string title =
            $"cancer: means over {cohort.Length} simulated tumours of 600,000 sites and {cohort.Average(tumour => tumour.TrueSegments):F0} true segments";
        Aligned(title, Score.Means(cohort.Select(tumour => tumour.Scores)), hasDeletion: true);
        Console.WriteLine(
            $"When the fused lasso loses the focal deletion it has {cohort.Average(tumour => tumour.LassoSegments):F0} segments on average."
        );
        Console.WriteLine(
            $"With no more segments than that, the Markov loss still reports the deletion in {cohort.Count(tumour => tumour.Survives)} of {cohort.Length} tumours."
        );
        if (cohort.Count(tumour => tumour.MarkovSegments is null) is > 0 and int unmatched)
            Console.WriteLine($"In {unmatched} of the others it does not get down to that many segments by FT = 10,000.");
    }
}
