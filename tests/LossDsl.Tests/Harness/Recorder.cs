namespace LossDsl.Tests.Harness;

/// <summary>Progress that is seen at once, on the reporting thread.</summary>
internal sealed class Recorder(Action<double>? react = null) : IProgress<double>
{
    public List<double> Shares { get; } = [];

    public void Report(double value)
    {
        Shares.Add(value);
        react?.Invoke(value);
    }
}
