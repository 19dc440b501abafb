using System.Diagnostics;
using NativeAot;

// Simulates, fits, saves, loads and decodes. Standard output is the same from `dotnet run` and from the native program.
double[] y = Signal
    .Hmm(Signal.Uniform(), Signal.Sticky(0.99), Emissions.Gaussian([-1, 0, 1, 2], 0.5))
    .Simulate(600_000, new Random(1))
    .Values;
var fit = Signal.Hmm(Signal.Uniform(), Signal.Sticky(0.9), Emissions.Gaussian([-2, 0, 1, 3], 1)).Fit(y);
var model = Signal.FromJson(fit.Model.ToJson());
Report<Step> report = new StepLoss().Decode(model, y);
Console.WriteLine($"{fit.Message} Log-likelihood {fit.LogLikelihood:G11}.");
Console.WriteLine(
    $"{report.Segments.Length} segments, whose starts sum to {report.Segments.Sum(segment => (long)segment.Start)}. Expected loss {report.ExpectedLoss:G10}."
);

double best = Enumerable
    .Range(0, 20)
    .Min(_ =>
    {
        long start = Stopwatch.GetTimestamp();
        new StepLoss().Decode(model, y);
        return Stopwatch.GetElapsedTime(start).TotalNanoseconds;
    });
Console.Error.WriteLine($"{best / y.Length:F1} ns a site");
