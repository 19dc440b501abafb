using CopyNumber.Alleles;
using CopyNumber.Calling;
using CopyNumber.Input;
using CopyNumber.Output;
using CopyNumber.Report;

namespace CopyNumber;

/// <summary>A run of <c>cnloss alleles</c>.</summary>
internal sealed class AllelesRun(
    AlleleFiles files,
    ReadSettings reading,
    CallSettings calling,
    (string? Table, string? Solutions, string? Report) paths,
    int threads,
    StandardStreams streams
) : SampleRun(threads, streams)
{
    protected override void Work()
    {
        string[] leads = files.Leads();
        OutputGuard guard = Guard(files.All);
        using var table = new SampleOutput(guard, paths.Table, AlleleTables.SegmentHeading);
        using SampleOutput? solutions = paths.Solutions is null ? null : new(guard, paths.Solutions, AlleleTables.SolutionHeading),
            report = paths.Report is null ? null : new(guard, paths.Report, AllelePage.Head, AllelePage.Foot);
        ForEachSample(
            leads,
            file => files.Read(file, reading, Notes),
            (sample, threads) => new AlleleCaller(AlleleProfile.Of(sample, calling, Notes), calling, Notes).Call(threads),
            calls =>
            {
                table.Add(calls.Sample, writer => AlleleTables.WriteSegments(writer, calls));
                solutions?.Add(calls.Sample, writer => AlleleTables.WriteSolutions(writer, calls));
                report?.Add(calls.Sample, writer => AllelePage.Write(writer, calls));
                Notes.Done($"{calls.Sample}: {calls.Summary}");
            }
        );
        table.Complete();
        solutions?.Complete();
        report?.Complete();
    }
}
