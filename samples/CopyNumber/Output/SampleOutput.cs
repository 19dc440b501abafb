namespace CopyNumber.Output;

/// <summary>An output that all samples share, or, with a placeholder in its path, one for each.</summary>
internal sealed class SampleOutput(OutputGuard guard, string? path, string head, string foot = "") : IDisposable
{
    private const string Placeholder = "{sample}";

    /// <summary>Opened at once, so that a path that cannot be written is found before the work is done.</summary>
    private readonly WholeFile? _shared = IsBySample(path) ? null : guard.Open(path);
    private bool _hasSamples;

    public static bool IsBySample(string? path) => path?.Contains(Placeholder, StringComparison.Ordinal) is true;

    public static void WriteOwn(OutputGuard guard, string pattern, string sample, Action<TextWriter> write)
    {
        using WholeFile file = guard.Open(pattern.Replace(Placeholder, Names.InPath(sample), StringComparison.Ordinal));
        write(file.Writer);
        file.Commit();
    }

    public void Add(string sample, Action<TextWriter> write)
    {
        if (_shared is null)
        {
            WriteOwn(
                guard,
                path!,
                sample,
                writer =>
                {
                    writer.Write(head);
                    write(writer);
                    writer.Write(foot);
                }
            );
            return;
        }

        _shared.Writer.Write(_hasSamples ? "" : head);
        _hasSamples = true;
        write(_shared.Writer);
    }

    /// <summary>If no sample could be called, nothing is written and what was there stays.</summary>
    public void Complete()
    {
        if (!_hasSamples)
            return;

        _shared!.Writer.Write(foot);
        _shared.Commit();
    }

    public void Dispose() => _shared?.Dispose();
}
