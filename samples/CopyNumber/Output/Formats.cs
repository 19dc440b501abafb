using CopyNumber.Calling;

namespace CopyNumber.Output;

internal enum Format
{
    Tsv,
    Seg,
    Bed,
    Cns,
    Vcf,
}

internal static class Formats
{
    public static void Write(TextWriter writer, Format format, IReadOnlyList<SampleCalls> samples)
    {
        if (format == Format.Vcf)
        {
            Vcf.Write(writer, samples);
            return;
        }

        if (format != Format.Bed)
        {
            writer.WriteLine(
                format switch
                {
                    Format.Tsv => "sample\tchromosome\tstart\tend\tprobes\tlog2\tcall\tconfidence",
                    Format.Seg => "ID\tchrom\tloc.start\tloc.end\tnum.mark\tseg.mean",
                    _ => "chromosome\tstart\tend\tgene\tlog2\tprobes\tweight",
                }
            );
        }

        foreach (SampleCalls sample in samples)
        {
            foreach (CalledSegment segment in sample.Segments)
                writer.WriteLine(Row(format, Names.InTable(sample.Sample), Names.InTable(segment.Chromosome), segment));
        }
    }

    /// <summary>Without the minus sign that rounding would leave on a zero.</summary>
    public static string Log2(CalledSegment segment) => $"{Math.Round(segment.Log2, 4) + 0.0:F4}";

    /// <summary>BED and CNVkit count from 0 and leave out the end; the others count from 1 and include it.</summary>
    private static string Row(Format format, string sample, string chromosome, CalledSegment segment)
    {
        string fromZero = $"{chromosome}\t{Math.Max(0, segment.Start - 1)}\t{Math.Max(1, segment.End)}";
        return format switch
        {
            Format.Tsv =>
                $"{sample}\t{chromosome}\t{segment.Start}\t{segment.End}\t{segment.Probes}\t{Log2(segment)}\t{segment.CallName}\t{segment.Confidence:F4}",
            Format.Seg => $"{sample}\t{chromosome}\t{segment.Start}\t{segment.End}\t{segment.Probes}\t{Log2(segment)}",
            Format.Bed => $"{fromZero}\t{sample.Replace(' ', '_')}:{segment.CallName}\t{1000 * segment.Confidence:F0}",
            _ => $"{fromZero}\t-\t{Log2(segment)}\t{segment.Probes}\t{segment.Probes}",
        };
    }
}
