using CopyNumber;
using CopyNumber.Calling;
using CopyNumber.Input;

namespace LossDsl.Benchmarks;

/// <summary>Tumour arrays, with regions in which experts saw no breakpoint or one.</summary>
internal sealed class LabelledTumours
{
    private readonly RawSample[] _samples;
    private readonly ILookup<string, (string Chromosome, long Start, long End, int Breakpoints)> _labels;

    public LabelledTumours(string folder)
    {
        Name = Path.GetFileName(folder);
        _samples = [.. ProbeReader.Read(Directory.GetFiles(folder, "profiles.*").Single(), new(), Quiet)];
        _labels = File.ReadLines(Path.Combine(folder, "labels.tsv"))
            .Skip(1)
            .Select(line => line.Split('\t'))
            .ToLookup(cells => cells[0], cells => (cells[1], long.Parse(cells[2]), long.Parse(cells[3]), int.Parse(cells[4])));
    }

    public static Notes Quiet { get; } = new(TextWriter.Null);

    public string Name { get; }

    public double Percent(IEnumerable<int> errors) => 100.0 * errors.Sum() / _labels.Sum(labels => labels.Count());

    public int[] Errors(CallSettings settings) =>
        Errors(profile =>
            new Caller(profile, settings, null, Quiet).Call(default, 1).Segments.Select(found => (found.Chromosome, found.Start, found.End))
        );

    /// <summary>By tumour, the labels that a method gets wrong. A breakpoint lies midway between two segments.</summary>
    public int[] Errors(Func<Profile, IEnumerable<(string Chromosome, int Start, int End)>> segment) =>
        [
            .. _samples
                .AsParallel()
                .AsOrdered()
                .Select(sample =>
                {
                    var segments = segment(Profile.Of(sample with { Probes = [.. sample.Probes] }, null, Quiet)).ToArray();
                    var breakpoints = segments
                        .Zip(segments.Skip(1))
                        .Where(pair => pair.First.Chromosome == pair.Second.Chromosome)
                        .ToLookup(pair => pair.First.Chromosome, pair => ((double)pair.First.End + pair.Second.Start) / 2);
                    return _labels[sample.Name]
                        .Count(label => breakpoints[label.Chromosome].Count(at => label.Start < at && at < label.End) != label.Breakpoints);
                }),
        ];
}
