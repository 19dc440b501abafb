using CopyNumber.Calling;

namespace CopyNumber;

/// <summary>The options of <c>cnloss alleles</c>.</summary>
internal sealed class AllelesCommand : ProbeCommand
{
    public AllelesCommand(StandardStreams streams)
        : base(
            "alleles",
            "Finds each sample's purity and ploidy, and the major and minor copies of each segment.",
            "Tables of log ratios and B-allele fractions, or of read counts"
        )
    {
        var purity = Between(
            "--purity",
            "The share of tumour cells. The default is estimated.",
            (0.01, 1),
            "0.3 for 30%"
        );
        var ploidy = Between(
            "--ploidy",
            "A tumour cell's mean number of copies. The search keeps within 0.2 of it. The default is estimated.",
            (1, 6),
            "3.2"
        );
        var weight = Number("--transition-weight", "The factor on the costs of false breakpoints. Raise it for fewer segments.");
        var sex = Choice<Sex>("--sex", "A man's X is left out. The default is inferred from its heterozygous sites.");
        var fractions = Text(
            "--baf",
            "FILE",
            "The table of fractions that goes with a table of log ratios, if their names do not pair them."
        );
        var normal = Text("--normal-baf", "FILE", "A table of the matched normals' fractions, which tells the heterozygous sites.");
        var fractionColumn = Text("--baf-column", "NAME", "The column of B-allele fractions, by name or number, if it has no usual name.");
        var genotypeColumn = Text("--genotype-column", "NAME", "The column of the matched normal's genotypes, likewise.");
        var solutions = Text("--solutions", "FILE", "Also write the rival purities and ploidies. It may have {sample} in it too.");
        var report = Text("--report", "FILE.html", "Also write a page that shows the calls. It may have {sample} in it too.");
        SetAction(parsed =>
        {
            if (UnknownOption(parsed) is { } misuse)
            {
                streams.Errors.WriteLine($"cnloss: {misuse}");
                return SampleRun.BadUsage;
            }

            return new AllelesRun(
                new(parsed.GetRequiredValue(Files), parsed.GetValue(fractions), parsed.GetValue(normal)),
                ReadingOf(parsed) with
                {
                    FractionColumn = parsed.GetValue(fractionColumn),
                    GenotypeColumn = parsed.GetValue(genotypeColumn),
                },
                new(LossName.Balanced, Method.Markov)
                {
                    Purity = parsed.GetValue(purity),
                    Ploidy = parsed.GetValue(ploidy),
                    TransitionWeight = parsed.GetValue(weight) ?? 1,
                    Gap = parsed.GetValue(Gap),
                    Sex = parsed.GetValue(sex),
                    SexChromosomes = SexNamesOf(parsed),
                },
                (parsed.GetValue(Output), parsed.GetValue(solutions), parsed.GetValue(report)),
                ThreadsOf(parsed),
                streams
            ).Run();
        });
    }
}
