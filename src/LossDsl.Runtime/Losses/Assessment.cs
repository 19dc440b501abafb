using System.Globalization;
using System.Text;

namespace LossDsl;

/// <summary>The events to which a posterior gave a probability within some range, and how often they happened.</summary>
/// <param name="From">The least probability of the range.</param>
/// <param name="To">The greatest.</param>
/// <param name="Count">The number of events.</param>
/// <param name="Expected">Their mean probability.</param>
/// <param name="Realized">The share of them that happened.</param>
public readonly record struct ReliabilityBin(double From, double To, int Count, double Expected, double Realized);

/// <summary>How honest a posterior was about a report, as labels show. Sites with no label play no part.</summary>
public sealed class Assessment
{
    private const int Bins = 10;

    /// <param name="expected">The report's expected loss.</param>
    /// <param name="realized">Its realised loss.</param>
    /// <param name="logLoss">The mean surprise of a label.</param>
    /// <param name="calls">For each call, its probability and whether it was right.</param>
    /// <param name="changes">For each boundary, the probability of a change and whether there was one.</param>
    internal Assessment(
        LossBreakdown expected,
        LossBreakdown realized,
        double logLoss,
        IEnumerable<(double, bool)> calls,
        IEnumerable<(double, bool)> changes
    ) => (Expected, Realized, LogLoss, Calls, Changes) = (expected, realized, logLoss, Binned(calls), Binned(changes));

    /// <summary>What the posterior expected the report to cost.</summary>
    public LossBreakdown Expected { get; }

    /// <summary>What it cost.</summary>
    public LossBreakdown Realized { get; }

    /// <summary>The mean of -ln P(label) over sites. It is infinite if the posterior ruled a label out.</summary>
    public double LogLoss { get; }

    /// <summary>By tenths of probability, how often the report's calls were right. Empty tenths are left out.</summary>
    public ImmutableArray<ReliabilityBin> Calls { get; }

    /// <summary>By tenths of probability, how often the truth changed between neighbours.</summary>
    public ImmutableArray<ReliabilityBin> Changes { get; }

    /// <summary>What in the labels no report or posterior could have matched.</summary>
    internal ImmutableArray<string> Remarks { get; init; } = [];

    /// <summary>All of it as text tables, with a remark where the labels break a constraint or the posterior rules them out.</summary>
    public override string ToString()
    {
        var text = new StringBuilder($"{"Loss",-18}{"expected",10}{"realised",10}\n");
        Row("Wrong calls", Expected.Calls, Realized.Calls);
        Row("False transitions", Expected.FalseTransitions, Realized.FalseTransitions);
        Row("False holds", Expected.FalseHolds, Realized.FalseHolds);
        Row("Total", Expected.Total, Realized.Total);
        text.Append(CultureInfo.InvariantCulture, $"\nLog loss {LogLoss:F3} a site\n");
        foreach (string remark in Remarks)
            text.Append(remark).Append('\n');

        Table("Calls, by P", Calls);
        Table("Changes, by P", Changes);
        return text.ToString();

        void Row(string name, double expected, double realized) =>
            text.Append(CultureInfo.InvariantCulture, $"{name,-18}{expected,10:F1}{realized,10:F1}\n");

        void Table(string name, ImmutableArray<ReliabilityBin> bins)
        {
            text.Append(CultureInfo.InvariantCulture, $"\n{name,-18}{"expected",10}{"realised",10}{"count",10}\n");
            foreach (var (from, to, count, expected, realized) in bins)
                text.Append(CultureInfo.InvariantCulture, $"{from:F1} to {to,-11:F1}{expected,10:F3}{realized,10:F3}{count,10}\n");
        }
    }

    private static ImmutableArray<ReliabilityBin> Binned(IEnumerable<(double Probability, bool Happened)> events)
    {
        var sums = new (int Count, double Probability, double Happened)[Bins];
        foreach (var (probability, happened) in events)
        {
            ref var sum = ref sums[Math.Clamp((int)(probability * Bins), 0, Bins - 1)];
            sum = (sum.Count + 1, sum.Probability + probability, sum.Happened + (happened ? 1 : 0));
        }

        return
        [
            .. sums.Select(
                    (sum, i) =>
                        new ReliabilityBin(
                            (double)i / Bins,
                            (i + 1.0) / Bins,
                            sum.Count,
                            sum.Probability / sum.Count,
                            sum.Happened / sum.Count
                        )
                )
                .Where(bin => bin.Count > 0),
        ];
    }
}
