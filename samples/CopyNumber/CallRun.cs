using CopyNumber.Calling;
using CopyNumber.Input;
using CopyNumber.Output;

namespace CopyNumber;

/// <summary>A run of <c>cnloss call</c>.</summary>
internal sealed class CallRun(
    string[] files,
    ReadSettings reading,
    CallSettings calling,
    OutputSettings output,
    int threads,
    StandardStreams streams
) : SampleRun(threads, streams)
{
    protected override void Work()
    {
        if (Threads > 1)
            Task.Run(() => Caller.WarmUp(calling));

        using var results = new Results(
            output,
            calling,
            Guard([.. files, .. calling.RegionsFile is { } bed ? [bed] : Array.Empty<string>()]),
            files.Length
        );
        Regions? regions = calling.RegionsFile is null ? null : Regions.Read(calling.RegionsFile);
        ForEachSample(
            files,
            file => ProbeReader.Read(file, reading, Notes),
            (sample, threads) => new Caller(Profile.Of(sample, calling.Gap, Notes), calling, regions, Notes).Call(output.Extras, threads),
            calls =>
            {
                results.Add(calls);
                Notes.Done(calls);
            }
        );
        results.Complete();
    }
}
