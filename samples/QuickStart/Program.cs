using QuickStart;

if (args is ["-h" or "--help"] or [_, _, ..])
{
    Console.WriteLine(
        "Usage: QuickStart [FILE]\nFILE is a table with the columns chromosome, position and log2ratio. Without one, a chromosome is simulated."
    );
    return args.Length > 1 ? 2 : 0;
}

Profile profile;
try
{
    profile = args is [string path] ? ProfileFile.Read(path) : Simulation.Chromosome();
}
catch (InputException error)
{
    Console.Error.WriteLine(error.Message);
    return 1;
}

var model = CopyNumber.Hmm(
    CopyNumber.Uniform(),
    CopyNumber.Sticky(0.99),
    Emissions.StudentT(CopyNumber.Levels(), profile.Noise, degreesOfFreedom: 4)
);
var observations = new Observations(profile.Values) { Lengths = profile.Lengths };

// One posterior serves any number of losses.
var posterior = model.Posterior(observations);
var screening = new ScreeningLoss().Decode(posterior);
var summary = new SummaryLoss().Decode(posterior);
var viterbi = model.Viterbi(observations).States;

var page = new Page(profile);
page.Heading();
page.Segments(
    "Viterbi",
    posterior.Segments(viterbi),
    $"expected loss {new ScreeningLoss().ExpectedLoss(posterior, viterbi).Total:F1} under ScreeningLoss "
        + $"and {new SummaryLoss().ExpectedLoss(posterior, viterbi).Total:F1} under SummaryLoss"
);
page.Segments("ScreeningLoss", screening.Segments, $"expected loss {screening.ExpectedLoss:F1}");
page.Segments("SummaryLoss", summary.Segments, $"expected loss {summary.ExpectedLoss:F1}");
page.Tracks(("Viterbi", viterbi), ("ScreeningLoss", screening.States), ("SummaryLoss", summary.States));
return 0;
