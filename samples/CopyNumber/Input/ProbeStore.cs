using System.Runtime.InteropServices;

namespace CopyNumber.Input;

/// <param name="Chromosome">An index into the file's chromosomes.</param>
/// <param name="Value">Minus infinity for a bin with no reads.</param>
/// <param name="Depth">NaN if the file does not give it.</param>
/// <param name="Genes">An index into the file's lists of genes.</param>
internal readonly record struct Probe(int Chromosome, int Start, int End, float Value, float Weight, float Depth, int Genes)
    : IComparable<Probe>
{
    public int CompareTo(Probe other) =>
        Chromosome != other.Chromosome ? Chromosome.CompareTo(other.Chromosome)
        : Start != other.Start ? Start.CompareTo(other.Start)
        : (End, Value, Weight).CompareTo((other.End, other.Value, other.Weight));
}

/// <summary>A sample as its file has it: in any order, on any scale.</summary>
/// <param name="Line">The line of the file's header.</param>
internal sealed record RawSample(
    string File,
    int Line,
    string Name,
    IReadOnlyList<string> Chromosomes,
    IReadOnlyList<string[]> Genes,
    Reading Reading,
    bool IsZeroBased,
    List<Probe> Probes
)
{
    /// <summary>The rows that name a gene, but have no value or no weight.</summary>
    public List<Probe> Unmeasured { get; init; } = [];

    /// <summary>
    /// The B-allele fractions, as the values of probes, without the sites that are known to be homozygous. A weight is
    /// <see cref="FractionColumns.Heterozygous"/> or <see cref="FractionColumns.Unknown"/>.
    /// </summary>
    public List<Probe> Fractions { get; init; } = [];

    /// <summary>How many rows of the file have a place, and a digest of those places in any order.</summary>
    public (int Count, long Digest) Places { get; init; }

    /// <summary>Null if the file does not say.</summary>
    public bool? IsArray { get; init; }
}

/// <summary>
/// The probes of a file's samples. Those of a large cohort wait in a temporary file, so that memory goes to the samples in flight.
/// </summary>
internal sealed class ProbeStore : IDisposable
{
    public const int MostProbes = 50_000_000;

    private const int MostInMemory = 2_000_000;

    private readonly Dictionary<int, Slot> _slots = [];
    private FileStream? _spill;
    private int _inMemory;

    /// <summary>False if the sample is full.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryAdd(int slot, Probe probe)
    {
        Slot sample = CollectionsMarshal.GetValueRefOrAddDefault(_slots, slot, out _) ??= new();
        sample.Probes.Add(probe);
        if (++_inMemory >= MostInMemory && _slots.Count > 1)
            Spill();

        return ++sample.Count <= MostProbes;
    }

    /// <summary>A sample's probes, which stay in the store.</summary>
    public List<Probe> Peek(int slot) => _slots.TryGetValue(slot, out Slot? sample) ? Restore(sample) : [];

    /// <summary>Hands out each sample's probes in turn, and then lets go of the file.</summary>
    public IEnumerable<List<Probe>> Drain(int[] slots)
    {
        using (this)
        {
            foreach (int slot in slots)
                yield return _slots.Remove(slot, out Slot? sample) ? Restore(sample) : [];
        }
    }

    public void Dispose() => _spill?.Dispose();

    private void Spill()
    {
        _spill ??= new(Path.GetTempFileName(), FileMode.Open, FileAccess.ReadWrite, FileShare.Delete, 1 << 16);

        // Deleted while open, it goes with the process however that ends.
        File.Delete(_spill.Name);
        foreach (Slot sample in _slots.Values.Where(sample => sample.Probes.Count > 0))
        {
            sample.Spilled.Add((_spill.Position, sample.Probes.Count));
            _spill.Write(MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(sample.Probes)));
            sample.Probes = [];
        }

        _inMemory = 0;
    }

    private List<Probe> Restore(Slot sample)
    {
        if (sample.Spilled.Count == 0)
            return sample.Probes;

        var probes = new List<Probe>(sample.Count);
        foreach (var (offset, count) in sample.Spilled)
        {
            CollectionsMarshal.SetCount(probes, probes.Count + count);
            _spill!.Position = offset;
            _spill.ReadExactly(MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(probes)[^count..]));
        }

        probes.AddRange(sample.Probes);
        return probes;
    }

    private sealed class Slot
    {
        public List<Probe> Probes { get; set; } = [];

        public List<(long Offset, int Count)> Spilled { get; } = [];

        public int Count { get; set; }
    }
}
