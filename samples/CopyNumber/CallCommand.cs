using System.Collections.Immutable;
using System.CommandLine;
using CopyNumber.Calling;
using CopyNumber.Output;

namespace CopyNumber;

/// <summary>The options of <c>cnloss call</c>.</summary>
internal sealed class CallCommand : ProbeCommand
{
    public CallCommand(StandardStreams streams)
        : base(
            "call",
            "Segments each sample, and calls each segment deletion, loss, neutral, gain or amplification.",
            "Tables of per-probe ratios"
        )
    {
        var loss = Choice<LossName>("--loss", "balanced, screening for focal events, or broad changes only. The default is balanced.");
        var callWeight = Number("--call-weight", "The factor on the costs of wrong calls.");
        var transitionWeight = Number("--transition-weight", "The factor on the costs of false breakpoints. Raise it for fewer segments.");
        var holdWeight = Number("--hold-weight", "The factor on the costs of missed breakpoints.");
        var tolerance = Whole(
            "--tolerance",
            0,
            "How many probes a breakpoint may be off before it counts as false. Each loss has its default."
        );
        var budget = Whole("--max-segments", 1, "The most segments in a sample. Each chromosome arm needs one.");
        var regions = Text("--regions", "FILE", "A BED file of regions in which wrong calls cost more.");
        var regionWeight = Number("--region-weight", "How many times more. The default is 10.");
        var method = Choice<Method>("--method", "The declared loss, or Viterbi or the fused lasso for comparison. The default is markov.");
        var lambda = Number("--lambda", "The fused lasso's penalty on a breakpoint. The default is 20.");
        var baseline = Number(
            "--baseline",
            "The log2 ratio of two copies, or of --ploidy. The default is estimated from each sample.",
            least: -100
        );
        var purity = Parsed<double>(
            "--purity",
            "X",
            "The share of tumour cells. It sets the thresholds halfway between whole copy numbers, and adds a column of those.",
            "above 0 and at most 1, such as 0.3 for 30%",
            text => Real(text) is > 0 and <= 1 and double share ? share : null
        );
        var ploidy = Between(
            "--ploidy",
            "With --purity, a tumour cell's copies: a whole number for the baseline's, or a fraction for their mean. The default is 2.",
            (1, 20),
            "3 or 3.2"
        );
        var compression = Between(
            "--compression",
            "With --purity, the measured log2 ratios as a share of the true ones: about 0.55 for arrays. The default is 1.",
            (0.05, 1),
            "0.55"
        );
        var thresholds = Parsed<ImmutableArray<double>>(
            "--thresholds",
            "A,B,C,D",
            "The log2 ratios between deletion, loss, neutral, gain and amplification, or only the middle two. The default is -1.5,-0.25,0.25,1.2.",
            "two or four rising numbers, half of them negative, such as -0.15,0.15",
            ParseThresholds
        );
        var sex = Choice<Sex>("--sex", "The default is inferred from X and Y. With none, they are called like other chromosomes.");
        var build = Parsed<Build>(
            "--build",
            "grch37|grch38|none",
            "The genome that places the pseudoautosomal regions. The default is inferred, or else grch38.",
            "grch37 (hg19), grch38 (hg38) or none",
            text =>
                text.ToLowerInvariant() switch
                {
                    "grch37" or "hg19" => Build.Grch37,
                    "grch38" or "hg38" => Build.Grch38,
                    "none" => Build.None,
                    _ => null,
                }
        );
        var format = Choice<Format>("--format", "The default is tsv.");
        var details = Declare(new Option<bool>("--details") { Description = "Add each breakpoint's 95% interval and the genes to a tsv." });
        var genes = Text("--genes", "FILE", "Also write a table by gene. It may have {sample} in it too.");
        var report = Text("--report", "FILE.html", "Also write a page to explore the calls. It may have {sample} in it too.");

        SetAction(parsed =>
        {
            Method chosen = parsed.GetValue(method) ?? Method.Markov;
            Option[] foreign = chosen switch
            {
                Method.Markov => [lambda],
                Method.Viterbi => [lambda, callWeight, transitionWeight, holdWeight, tolerance, budget, regions],
                _ => [callWeight, transitionWeight, holdWeight, tolerance, budget, regions],
            };
            string? misuse =
                foreign.FirstOrDefault(option => parsed.GetResult(option) is not null) is { } unused
                    ? $"{unused.Name} does not apply to --method {chosen.ToString().ToLowerInvariant()}."
                : parsed.GetResult(regionWeight) is not null && parsed.GetResult(regions) is null ? "--region-weight needs --regions."
                : parsed.GetValue(purity) is null && (parsed.GetResult(ploidy) ?? parsed.GetResult(compression)) is { } alone
                    ? $"{alone.Option.Name} needs --purity, which is 1 for a cell line."
                : parsed.GetValue(details) && parsed.GetValue(format) is not (null or Format.Tsv)
                    ? "--details applies only to --format tsv."
                : UnknownOption(parsed);
            if (misuse is not null)
            {
                streams.Errors.WriteLine($"cnloss: {misuse}");
                return SampleRun.BadUsage;
            }

            return new CallRun(
                parsed.GetRequiredValue(Files),
                ReadingOf(parsed) with
                {
                    HasBaseline = parsed.GetValue(baseline) is not null,
                },
                new(parsed.GetValue(loss) ?? LossName.Balanced, chosen)
                {
                    CallWeight = parsed.GetValue(callWeight) ?? 1,
                    TransitionWeight = parsed.GetValue(transitionWeight) ?? 1,
                    HoldWeight = parsed.GetValue(holdWeight) ?? 1,
                    Tolerance = parsed.GetValue(tolerance),
                    MaxSegments = parsed.GetValue(budget),
                    RegionsFile = parsed.GetValue(regions),
                    RegionWeight = parsed.GetValue(regionWeight) ?? 10,
                    Lambda = parsed.GetValue(lambda) ?? 20,
                    Baseline = parsed.GetValue(baseline),
                    Gap = parsed.GetValue(Gap),
                    Purity = parsed.GetValue(purity),
                    Ploidy = parsed.GetValue(ploidy),
                    Compression = parsed.GetValue(compression),
                    Thresholds = parsed.GetValue(thresholds)?.ToArray(),
                    Sex = parsed.GetValue(sex),
                    SexChromosomes = SexNamesOf(parsed),
                    Build = parsed.GetValue(build),
                },
                new(
                    parsed.GetValue(format) ?? Format.Tsv,
                    parsed.GetValue(Output),
                    parsed.GetValue(report),
                    parsed.GetValue(genes),
                    parsed.GetValue(details)
                ),
                ThreadsOf(parsed),
                streams
            ).Run();
        });
    }

    private static ImmutableArray<double>? ParseThresholds(string text) =>
        text.Split(',').Select(Real).ToArray() switch
        {
            [< 0 and double loss, > 0 and double gain] => ImmutableArray.Create(
                Math.Min(loss, Thresholds.Usual[0]),
                loss,
                gain,
                Math.Max(gain, Thresholds.Usual[3])
            ),
            [{ } deletion, < 0 and double loss, > 0 and double gain, { } amplification] when deletion <= loss && gain <= amplification =>
                ImmutableArray.Create(deletion, loss, gain, amplification),
            _ => null,
        };
}
