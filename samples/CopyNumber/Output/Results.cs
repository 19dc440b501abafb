using CopyNumber.Calling;
using CopyNumber.Report;

namespace CopyNumber.Output;

internal sealed record OutputSettings(Format Format, string? Table, string? Report, string? Genes, bool HasDetails)
{
    public Extras Extras =>
        new(Intervals: HasDetails || Format == Format.Vcf, Maps: Format == Format.Vcf, Genes is not null, Report is not null);
}

/// <summary>Sends each sample's calls where the user asked: to files of its own, or to files shared with the others.</summary>
internal sealed class Results : IDisposable
{
    private const string OneCns = "a .cns file holds one sample. Pass --output '{sample}.cns' to get one for each.";

    private readonly OutputSettings _output;
    private readonly CallSettings _calling;
    private readonly OutputGuard _guard;
    private readonly WholeFile? _table,
        _report,
        _genes;

    /// <summary>Only segments are kept, which are few; a VCF cannot be written until all its samples are known.</summary>
    private readonly List<SampleCalls> _samples = [];

    /// <summary>Opens the shared files at once, so that a path that cannot be written is found before the work is done.</summary>
    public Results(OutputSettings output, CallSettings calling, OutputGuard guard, int dataFiles)
    {
        (_output, _calling, _guard) = (output, calling, guard);
        if (output.Format == Format.Cns && dataFiles > 1 && !SampleOutput.IsBySample(output.Table))
            throw new UsageException(OneCns);

        _table = SampleOutput.IsBySample(output.Table) ? null : _guard.Open(output.Table);
        try
        {
            _report = output.Report is null || SampleOutput.IsBySample(output.Report) ? null : _guard.Open(output.Report);
            _genes = output.Genes is null || SampleOutput.IsBySample(output.Genes) ? null : _guard.Open(output.Genes);
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public void Add(SampleCalls calls)
    {
        _samples.Add(calls with { Exploration = null, Genes = [] });
        if (_table is null)
            WriteOwn(_output.Table!, calls, writer => Formats.Write(writer, _output, [calls]));
        else if (_output.Format == Format.Cns && _samples.Count > 1)
            throw new UsageException(OneCns);

        if (_genes is not null)
            Formats.WriteGenes(_genes.Writer, calls, isFirst: _samples.Count == 1);
        else if (_output.Genes is not null)
            WriteOwn(_output.Genes, calls, writer => Formats.WriteGenes(writer, calls, isFirst: true));

        if (_report is not null)
        {
            ReportPage.Add(_report.Writer, calls, _calling, isFirst: _samples.Count == 1);
        }
        else if (_output.Report is not null)
        {
            WriteOwn(_output.Report, calls, writer =>
            {
                ReportPage.Add(writer, calls, _calling, isFirst: true);
                ReportPage.End(writer);
            });
        }
    }

    /// <summary>If no sample could be called, nothing is written and what was there stays.</summary>
    public void Complete()
    {
        if (_table is not null && _samples.Count > 0)
        {
            Formats.Write(_table.Writer, _output, _samples);
            _table.Commit();
        }

        if (_samples.Count > 0)
            _genes?.Commit();

        if (_report is not null && _samples.Count > 0)
        {
            ReportPage.End(_report.Writer);
            _report.Commit();
        }
    }

    public void Dispose()
    {
        _table?.Dispose();
        _report?.Dispose();
        _genes?.Dispose();
    }

    private void WriteOwn(string pattern, SampleCalls calls, Action<TextWriter> write) =>
        SampleOutput.WriteOwn(_guard, pattern, calls.Sample, write);
}
