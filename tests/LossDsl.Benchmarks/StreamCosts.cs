using static LossDsl.Benchmarks.PeerComparison;

namespace LossDsl.Benchmarks;

/// <summary>What a push of one site costs at S = 4, in time and in memory.</summary>
internal static partial class StreamCosts
{
    private const int Pushes = 30_000;

    private static readonly Subject<FourStates, Four, FourLoss> Plain = new();
    private static readonly double[] Y = Plain.Simulate(Sites);

    public static void Run()
    {
        Simulation<Four> known = Plain.Model.Simulate(20_000, new(1));
        Hmm<FourStates, Four> Calibrated(int lag) =>
            new FourLoss().Calibrate(Plain.Model, known.Values, known.States, new() { Lag = lag }).Model;
        Func<double> decode = Race.PerSite(Sites, () => Plain.Decode(Y), runs: 3);
        Race.Header();
        foreach (int lag in (int[])[0, 4, 16])
        {
            Race.Row($"Lag {lag}", Time(new FourLoss().Stream(Plain.Model, lag)), "Decode", decode);
            Race.Row($"Lag {lag}, calibrated for it", Time(new FourLoss().Stream(Calibrated(lag), lag)), "Decode", decode);
            Race.Row($"Lag {lag}, with lengths", Time(new Between().Stream(Plain.Model, lag)), "Decode", decode);
        }
    }

    /// <summary>It takes a few minutes.</summary>
    public static void Memory()
    {
        StreamingDecoder<Four> stream = new FourLoss().Stream(Plain.Model, lag: 4);
        Console.WriteLine("\n| Sites | Events | Bytes allocated since the row before | Heap, bytes |\n|---|---|---|---|");
        long site = 0,
            events = 0;
        foreach (long sites in (long[])[1_000_000, 10_000_000, 100_000_000])
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            for (; site < sites; site++)
                events += stream.Push(Y[site % Y.Length]).Length;

            long allocated = GC.GetAllocatedBytesForCurrentThread() - before;
            Console.WriteLine($"| {sites:N0} | {events:N0} | {allocated:N0} | {GC.GetTotalMemory(forceFullCollection: true):N0} |");
        }
    }

    private static Func<double> Time(StreamingDecoder<Four> stream)
    {
        var calls = new Four[64];
        return Race.PerSite(
            Pushes,
            () =>
            {
                for (int site = 0; site < Pushes; site++)
                    stream.Push(Y.AsSpan(site, 1), calls);
            },
            runs: 3
        );
    }

    [MarkovLoss<FourStates>(FalseTransition = 5), SegmentLength(Min = 5, Max = 400)]
    private sealed partial class Between;
}
