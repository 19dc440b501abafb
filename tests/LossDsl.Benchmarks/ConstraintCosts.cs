using static LossDsl.Benchmarks.PeerComparison;

namespace LossDsl.Benchmarks;

/// <summary>Constrained searches against the plain decode.</summary>
internal static partial class ConstraintCosts
{
    private static readonly Subject<FourStates, Four, FourLoss> Plain = new();
    private static readonly double[] Y = Plain.Simulate(Sites);

    public static void Run()
    {
        Race.Header();
        Race.Row("Min = 5", Time(new AtLeast5()), "Decode", Time(new FourLoss()));
        Race.Row("Min = 500", Time(new AtLeast500()), "Decode", Time(new FourLoss()));
        Race.Row("Min = 10,000", Time(new AtLeast10000()), "Decode", Time(new FourLoss()));
        Race.Row("Max = 40", Time(new AtMost40()), "Decode", Time(new FourLoss()));
        Race.Row("Max = 10,000", Time(new AtMost10000()), "Decode", Time(new FourLoss()));
        Race.Row("Max = 40", Time(new AtMost40()), "Max = 10,000", Time(new AtMost10000()));
        Race.Row("Min = 5 and Max = 40", Time(new Between()), "Decode", Time(new FourLoss()));
        Race.Row("A budget of 100", Budgeted(new FourLoss()), "Decode", Time(new FourLoss()));
        Race.Row("A budget of 100 and Min = 5", Budgeted(new AtLeast5()), "Decode", Time(new FourLoss()));
        Memory();
    }

    private static void Memory()
    {
        Console.WriteLine($"\n| Bytes allocated a site | {Sites:N0} sites | {10 * Sites:N0} |\n|---|---|---|");
        double[] y = Plain.Simulate(10 * Sites);
        foreach (var loss in (MarkovLoss<FourStates, Four>[])[new AtMost40(), new AtMost10000()])
            Console.WriteLine($"| {loss.GetType().Name} | {Bytes(loss, Sites)} | {Bytes(loss, 10 * Sites)} |");

        long Bytes(MarkovLoss<FourStates, Four> loss, int sites)
        {
            long before = GC.GetTotalAllocatedBytes(precise: true);
            loss.Decode(Plain.Model, y.AsSpan(0, sites), new() { Workspace = new() });
            return (GC.GetTotalAllocatedBytes(precise: true) - before) / sites;
        }
    }

    private static Func<double> Time(MarkovLoss<FourStates, Four> loss) => Race.PerSite(Sites, () => loss.Decode(Plain.Model, Y), runs: 3);

    private static Func<double> Budgeted(MarkovLoss<FourStates, Four> loss) =>
        Race.PerSite(Sites / 10, () => loss.Decode(Plain.Model, Y.AsSpan(0, Sites / 10), new() { MaxSegments = 100 }), runs: 3);

    [MarkovLoss<FourStates>(FalseTransition = 5), MinLength(5)]
    private sealed partial class AtLeast5;

    [MarkovLoss<FourStates>(FalseTransition = 5), MinLength(500)]
    private sealed partial class AtLeast500;

    [MarkovLoss<FourStates>(FalseTransition = 5), MinLength(10_000)]
    private sealed partial class AtLeast10000;

    [MarkovLoss<FourStates>(FalseTransition = 5), SegmentLength(Max = 40)]
    private sealed partial class AtMost40;

    [MarkovLoss<FourStates>(FalseTransition = 5), SegmentLength(Max = 10_000)]
    private sealed partial class AtMost10000;

    [MarkovLoss<FourStates>(FalseTransition = 5), SegmentLength(Min = 5, Max = 40)]
    private sealed partial class Between;
}
