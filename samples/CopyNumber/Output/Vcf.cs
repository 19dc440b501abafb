using CopyNumber.Calling;
using CopyNumber.Input;

namespace CopyNumber.Output;

/// <summary>VCF 4.2 with one record for each segment that is not neutral, and a column for each sample.</summary>
internal static class Vcf
{
    private const string Definitions = """
        ##ALT=<ID=DEL,Description="Fewer copies than the baseline">
        ##ALT=<ID=DUP,Description="More copies than the baseline">
        ##INFO=<ID=SVTYPE,Number=1,Type=String,Description="DEL or DUP">
        ##INFO=<ID=END,Number=1,Type=Integer,Description="The last position of the last probe">
        ##INFO=<ID=SVLEN,Number=1,Type=Integer,Description="The segment's length, negative for DEL">
        ##INFO=<ID=IMPRECISE,Number=0,Type=Flag,Description="The breakpoints lie somewhere between probes">
        ##FORMAT=<ID=GT,Number=1,Type=String,Description="Genotype; ratios alone do not show the other allele of a loss or gain">
        ##FORMAT=<ID=CALL,Number=1,Type=String,Description="deletion, loss, gain or amplification">
        ##FORMAT=<ID=LOG2,Number=1,Type=Float,Description="The mean log2 ratio, less the baseline">
        ##FORMAT=<ID=PROBES,Number=1,Type=Integer,Description="The number of probes">
        ##FORMAT=<ID=CONF,Number=1,Type=Float,Description="The mean posterior probability of the call">
        """;

    public static void Write(TextWriter writer, IReadOnlyList<SampleCalls> samples)
    {
        var all = samples.SelectMany((sample, column) => sample.Segments.Select(segment => (Column: column, Segment: segment))).ToArray();
        string[] contigs = [.. all.Select(entry => entry.Segment.Chromosome).Distinct().Order(Chromosomes.Order)];
        writer.WriteLine("##fileformat=VCFv4.2\n##source=cnloss");
        foreach (string contig in contigs)
            writer.WriteLine($"##contig=<ID={Names.AsContig(contig)}>");

        writer.WriteLine(Definitions.ReplaceLineEndings("\n"));
        writer.WriteLine(
            $"#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\t{string.Join('\t', samples.Select(sample => Names.InTable(sample.Sample)))}"
        );
        var byContig = all.Where(entry => entry.Segment.Call != Call.Neutral).ToLookup(entry => entry.Segment.Chromosome);
        foreach (var (column, segment) in contigs.SelectMany(contig => byContig[contig].OrderBy(entry => entry.Segment.Start)))
        {
            // POS is the base before the event.
            bool isDown = segment.Call < Call.Neutral;
            string type = isDown ? "DEL" : "DUP",
                own =
                    $"{(segment.Call == Call.Deletion ? "1/1" : "./1")}:{segment.CallName}:{Formats.Log2(segment)}:{segment.Probes}:{segment.Confidence:F4}";
            int length = segment.End - Math.Max(1, segment.Start) + 1;
            writer.WriteLine(
                $"{Names.AsContig(segment.Chromosome)}\t{Math.Max(1, segment.Start - 1)}\t.\tN\t<{type}>\t.\tPASS\tSVTYPE={type};END={Math.Max(1, segment.End)};SVLEN={(isDown ? -length : length)};IMPRECISE\t"
                    + $"GT:CALL:LOG2:PROBES:CONF\t{string.Join('\t', samples.Select((_, other) => other == column ? own : "./."))}"
            );
        }
    }
}
