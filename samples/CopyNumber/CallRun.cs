using CopyNumber.Calling;
using CopyNumber.Input;
using CopyNumber.Output;

namespace CopyNumber;

/// <summary>Files to samples to calls to output, with a bounded number of each in flight. A bad file or sample does not stop the others.</summary>
internal sealed class CallRun(string[] files, ReadSettings reading, CallSettings calling, OutputSettings output, int threads)
{
    public const int SomeFailed = 1, BadUsage = 2;

    private readonly Notes _notes = new();
    private readonly HashSet<string> _names = new(StringComparer.OrdinalIgnoreCase);

    public int Run()
    {
        try
        {
            using var results = new Results(output, calling, [.. files, .. calling.RegionsFile is { } bed ? [bed] : Array.Empty<string>()], files.Length);
            Regions? regions = calling.RegionsFile is null ? null : Regions.Read(calling.RegionsFile);
            _notes.While(() =>
            {
                var samples = InOrder(files, Read).SelectMany(read => read).Select(sample => sample with { Name = Unique(sample) });
                foreach (SampleCalls calls in InOrder(samples, sample => Call(sample, regions)).OfType<SampleCalls>())
                {
                    results.Add(calls);
                    _notes.Done(calls);
                }
            });
            results.Complete();
            return _notes.HasErrors ? SomeFailed : 0;
        }
        catch (Exception error) when (error is InputException or UsageException or IOException or UnauthorizedAccessException)
        {
            _notes.Error(error.Message);
            return error is UsageException ? BadUsage : SomeFailed;
        }
    }

    /// <summary>Works on up to one item a thread, and reads no further ahead than that.</summary>
    private IEnumerable<TOut> InOrder<TIn, TOut>(IEnumerable<TIn> items, Func<TIn, TOut> work)
    {
        var running = new Queue<Task<TOut>>();
        foreach (TIn item in items)
        {
            running.Enqueue(Task.Run(() => work(item)));
            if (running.Count == threads)
                yield return running.Dequeue().GetAwaiter().GetResult();
        }

        while (running.Count > 0)
            yield return running.Dequeue().GetAwaiter().GetResult();
    }

    private IEnumerable<RawSample> Read(string file)
    {
        try
        {
            return ProbeReader.Read(file, reading, _notes.Note);
        }
        catch (InputException error)
        {
            _notes.Error(error.Message);
            return [];
        }
    }

    private SampleCalls? Call(RawSample sample, Regions? regions)
    {
        try
        {
            var caller = new Caller(Profile.Of(sample, calling.Gap, _notes.Note), calling, regions, _notes.Note);
            return caller.Call(explores: output.Report is not null);
        }
        catch (Exception error) when (error is InputException or ArgumentException)
        {
            _notes.Error(error is InputException ? error.Message : $"{sample.File}, sample {sample.Name}: {error.Message}");
            return null;
        }
    }

    /// <summary>Two samples of one name would read as one in the output.</summary>
    private string Unique(RawSample sample)
    {
        string name = sample.Name;
        for (int copy = 2; !_names.Add(name); copy++)
            name = $"{sample.Name}_{copy}";

        if (name != sample.Name)
            _notes.Note($"{sample.File}: there already is a sample {sample.Name}, so this one is {name}.");

        return name;
    }
}

/// <summary>Options that cannot be followed.</summary>
internal sealed class UsageException(string message) : Exception(message);
