namespace LossDsl.Benchmarks;

/// <summary>cnloss alleles against cnloss call on the same probes, each as a process of its own. It needs GNU time.</summary>
internal static class AlleleCosts
{
    public static void Run(string cnloss)
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory("lossdsl-alleles");
        string file = Path.Combine(folder.FullName, "tumour.tsv");
        Console.WriteLine("\n| Probes | alleles, s | MB | call, s | alleles / call |\n|---|---|---|---|---|");
        foreach (int probes in (int[])[30_000, 600_000, 2_400_000])
        {
            SimulatedTumour.Write(file, SimulatedTumour.Draw(Karyotype.Triploid, purity: 0.6, probes, seed: 1));
            var (alleles, call) = (
                CallerCosts.Time(2, "dotnet", cnloss, "alleles", file),
                CallerCosts.Time(2, "dotnet", cnloss, "call", file)
            );
            Console.WriteLine(
                $"| {probes:N0} | {alleles.Seconds:F1} | {alleles.Megabytes:F0} | {call.Seconds:F1} | {alleles.Seconds / call.Seconds:F1} |"
            );
        }

        folder.Delete(recursive: true);
    }
}
