using CopyNumber.Input;
using CopyNumber.Output;

namespace CopyNumber;

/// <summary>
/// Files to samples to results to output, with a bounded number of each in flight. A bad file or sample does not stop the others.
/// </summary>
internal abstract class SampleRun(int threads, StandardStreams streams)
{
    public const int SomeFailed = 1,
        BadUsage = 2;

    private readonly HashSet<string> _names = new(StringComparer.OrdinalIgnoreCase);
    private int _inFlight;

    protected Notes Notes { get; } = new(streams.Errors);

    protected int Threads => threads;

    public int Run()
    {
        try
        {
            Work();
            return Notes.HasErrors ? SomeFailed : 0;
        }
        catch (Exception error) when (error is InputException or UsageException or IOException or UnauthorizedAccessException)
        {
            Notes.Error(error.Message);
            return error is UsageException ? BadUsage : SomeFailed;
        }
    }

    protected abstract void Work();

    protected OutputGuard Guard(IEnumerable<string> inputs) => new(inputs, streams.Output);

    /// <param name="call">Takes a sample, and how many threads it may use.</param>
    /// <param name="add">Takes the results in the order of the input.</param>
    protected void ForEachSample<TResult>(
        string[] files,
        Func<string, IEnumerable<RawSample>> read,
        Func<RawSample, int, TResult> call,
        Action<TResult> add
    )
        where TResult : class
    {
        Notes.While(() =>
        {
            var samples = InOrder
                .Map(files, threads, Read)
                .SelectMany(some => some)
                .Select(sample => sample with { Name = Unique(sample) });
            foreach (TResult result in InOrder.Map(samples, threads, Call).OfType<TResult>())
                add(result);
        });

        IEnumerable<RawSample> Read(string file)
        {
            try
            {
                return read(file);
            }
            catch (InputException error)
            {
                Notes.Error(error.Message);
                return [];
            }
        }

        TResult? Call(RawSample sample)
        {
            Interlocked.Increment(ref _inFlight);
            try
            {
                // Threads that no other sample is using go to this one's arms.
                return call(sample, Math.Max(1, threads / Math.Max(files.Length, Volatile.Read(ref _inFlight))));
            }
            catch (Exception error) when (error is InputException or ArgumentException)
            {
                Notes.Error(error is InputException ? error.Message : $"{sample.File}, sample {sample.Name}: {error.Message}");
                return null;
            }
            finally
            {
                Interlocked.Decrement(ref _inFlight);
            }
        }
    }

    /// <summary>Two samples of one name would read as one in the output.</summary>
    private string Unique(RawSample sample)
    {
        string name = sample.Name;
        for (int copy = 2; !_names.Add(Names.InTable(name)); copy++)
            name = $"{sample.Name}_{copy}";

        if (name != sample.Name)
            Notes.Note($"{sample.File}: there already is a sample {sample.Name}, so this one is {name}.");

        return name;
    }
}
