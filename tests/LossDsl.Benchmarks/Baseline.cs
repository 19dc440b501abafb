using System.Runtime.InteropServices;
using System.Text.Json;

namespace LossDsl.Benchmarks;

/// <summary>The C yardstick, built as its header says, with one input.</summary>
internal sealed class Baseline : IDisposable
{
    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("lossdsl-baseline");

    public Baseline(string source, int states, double[] values)
    {
        File.WriteAllBytes(Input, MemoryMarshal.AsBytes(values.AsSpan()));
        Shell.Run("gcc", "-Ofast", "-march=native", $"-DS={states}", source, "-lm", "-o", In("baseline"));
    }

    public string Input => In("observations.f64");

    /// <summary>Nanoseconds a site, each the best of the program's seven runs, and its answer.</summary>
    public (double MarkovLoss, double Viterbi, Answer Answer) Run()
    {
        using var json = JsonDocument.Parse(Shell.Run(In("baseline"), Input, In("path.u8")));
        double Read(string name) => json.RootElement.GetProperty(name).GetDouble();
        return (Read("markov_loss_ns"), Read("viterbi_ns"), new(Read("expected_loss"), () => File.ReadAllBytes(In("path.u8"))));
    }

    public void Dispose() => _folder.Delete(recursive: true);

    private string In(string name) => Path.Combine(_folder.FullName, name);
}
