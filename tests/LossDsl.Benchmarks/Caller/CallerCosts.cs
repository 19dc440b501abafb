namespace LossDsl.Benchmarks;

/// <summary>cnloss from text to segments as a process of its own, against CBS on the same file. It needs GNU time and R's DNAcopy.</summary>
internal static class CallerCosts
{
    public static void Run(string cnloss, string cbsScript, string data)
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory("lossdsl-caller");
        string usual = Path.Combine(folder.FullName, "usual.tsv"),
            tenfold = Path.Combine(folder.FullName, "tenfold.tsv");
        SimulatedGenome.Write(usual, 600_000);
        SimulatedGenome.Write(tenfold, 6_000_000);
        var ours = Time(5, "dotnet", cnloss, "call", usual);
        var larger = Time(2, "dotnet", cnloss, "call", tenfold);
        var cbs = Time(1, "Rscript", cbsScript, "0", usual);
        Console.WriteLine($"cnloss, 600,000 probes: {ours.Seconds:F2} s, {ours.Megabytes:F0} MB");
        Console.WriteLine(
            $"cnloss, 6,000,000 probes: {larger.Seconds:F2} s, {larger.Megabytes:F0} MB, {larger.Seconds / ours.Seconds:F1} times as long"
        );
        Console.WriteLine($"CBS, 600,000 probes: {cbs.Seconds:F1} s, {cbs.Megabytes:F0} MB, {cbs.Seconds / ours.Seconds:F1} times as long");
        if (Path.Combine(data, "dense/profiles.tsv.gz") is var dense && File.Exists(dense))
        {
            (ours, cbs) = (Time(2, "dotnet", cnloss, "call", dense), Time(1, "Rscript", cbsScript, "0", dense));
            Console.WriteLine(
                $"Dense arrays: cnloss {ours.Seconds:F1} s, CBS {cbs.Seconds:F0} s, {cbs.Seconds / ours.Seconds:F1} times as long"
            );
        }

        folder.Delete(recursive: true);
    }

    /// <summary>The quickest of some runs of a process.</summary>
    public static (double Seconds, double Megabytes) Time(int runs, params string[] command) =>
        Enumerable
            .Range(0, runs)
            .Min(_ =>
            {
                string log = Path.GetTempFileName();
                Shell.Run("/usr/bin/time", ["-o", log, "-f", "%e %M", .. command]);
                double[] figures = [.. File.ReadAllText(log).Split(' ').Select(double.Parse)];
                File.Delete(log);
                return (figures[0], figures[1] * 1024 / 1e6);
            });
}
