namespace CopyNumber.Input;

/// <summary>Reads every sample of one file. A file is taken whole or not at all.</summary>
internal sealed class ProbeReader
{
    public const int MostSamples = 100_000;

    /// <summary>CNVkit puts an empty bin near -20, and itself drops those below this.</summary>
    private const double EmptyBin = -15;

    private readonly TextTable _table;
    private readonly Columns _columns;
    private readonly ProbeStore _store;
    private readonly Chromosomes _chromosomes = new();
    private readonly Dictionary<string, int> _samples = [];

    /// <summary>By value column, for those that may turn out to be text.</summary>
    private readonly (int Numbers, int Words, InputException? FirstWord)[] _tallies;

    private int _unplaced,
        _empty,
        _abutting,
        _sharingAnEnd;

    private ProbeReader(TextTable table, ReadSettings settings, ProbeStore store)
    {
        (_table, _columns, _store) = (table, new(table, settings), store);
        _tallies = new (int, int, InputException?)[_columns.Values.Length];
    }

    public static IEnumerable<RawSample> Read(string path, ReadSettings settings, Action<string> note)
    {
        var store = new ProbeStore();
        try
        {
            var (samples, slots) = TextTable.Read(
                path,
                cells => Columns.RoleOf(cells, settings),
                lines => Columns.Explain(lines, settings),
                table => new ProbeReader(table, settings, store).ReadRows(Stem(path), settings, note)
            );
            return store.Drain(slots).Zip(samples, (probes, sample) => sample with { Probes = probes });
        }
        catch
        {
            store.Dispose();
            throw;
        }
    }

    private static string Stem(string path) =>
        path == TextSource.StandardInput
            ? "stdin"
            : Path.GetFileNameWithoutExtension(
                Path.GetExtension(path).ToLowerInvariant() is ".gz" or ".bgz" ? Path.GetFileNameWithoutExtension(path) : path
            );

    private (RawSample[] Samples, int[] Slots) ReadRows(string stem, ReadSettings settings, Action<string> note)
    {
        Probe before = default;
        bool startsAtZero = false;
        while (_table.Next())
        {
            if (_table.IsSummary(0))
            {
                note($"{_table.Name}, line {_table.Line}: left out as a summary row.");
                continue;
            }

            if (Place() is not { } place)
                continue;

            startsAtZero |= place.Start == 0;
            _abutting += place.Start == before.End + 1 ? 1 : 0;
            _sharingAnEnd += place.Start == before.End ? 1 : 0;
            before = place;
            AddValues(place, _columns.Sample < 0 ? 0 : SampleOfRow());
        }

        int[] numeric = NumericColumns(note);
        bool isZeroBased = _columns.End >= 0 && (_columns.IsZeroBased ?? (startsAtZero || _sharingAnEnd > _abutting));
        if (_unplaced > 0)
            note($"{_table.Name}: {_unplaced:N0} rows have no chromosome or position, and are left out.");

        if (_table.IsLegacyText)
            note($"{_table.Name}: the text is not UTF-8, so names are read as Latin-1. If they look wrong, save it as UTF-8.");

        if (_empty > 0)
            note($"{_table.Name}: {_empty:N0} empty bins are left out.");

        var names = _columns.Sample >= 0 ? _samples.Keys : numeric.Select(column => _columns.Values[column].Sample ?? stem);
        int[] slots = [.. _columns.Sample >= 0 ? _samples.Values.Select(sample => sample * _columns.Values.Length + numeric[0]) : numeric];
        return slots.Length == 0 ? throw NoRatios() : ([.. names.Zip(slots, (name, slot) =>
                    {
                        Scale? scale = settings.Scale ?? _columns.Values[slot % _columns.Values.Length].Scale;
                        return new RawSample(_table.Name, _table.HeaderLine, name, _chromosomes.Names, scale, isZeroBased, Probes: []);
                    })], slots);
    }

    /// <summary>Null for a probe that is not mapped, which arrays put on chromosome 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Probe? Place()
    {
        long? start = _table.Whole(_columns.Start),
            end = _columns.End < 0 ? start : _table.Whole(_columns.End);
        ReadOnlySpan<char> chromosome = _table.Label(_columns.Chromosome);
        if (start is null || end is null || chromosome is "0" || (!_chromosomes.IsLatest(chromosome) && Numbers.IsMissing(chromosome)))
        {
            _unplaced++;
            return null;
        }

        if (end < start || end >= int.MaxValue)
        {
            throw _table.Error(
                end < start
                    ? $"the end, {end}, is before the start, {start}."
                    : $"the position {end} is past the limit of {int.MaxValue - 1:N0}."
            );
        }

        return new(
            _chromosomes.IndexOf(chromosome)
                ?? throw _table.Error($"there are more than {Chromosomes.Most:N0} chromosomes. Is that the right column?"),
            (int)start,
            (int)end,
            0,
            1
        );
    }

    private int SampleOfRow()
    {
        ReadOnlySpan<char> name = _table.Label(_columns.Sample);
        if (name.IsEmpty)
            throw _table.Error("the sample has no name.");

        var known = _samples.GetAlternateLookup<ReadOnlySpan<char>>();
        if (!known.TryGetValue(name, out int sample))
        {
            known[name] = sample =
                _samples.Count < MostSamples
                    ? _samples.Count
                    : throw _table.Error($"there are more than {MostSamples:N0} samples. Is that the right column?");
        }

        return sample;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddValues(Probe place, int sample)
    {
        double weight = _columns.Weight < 0 ? 1 : _table.Real(_columns.Weight);
        if (weight is < 0 or > 1e30)
            throw _table.BadCell(_columns.Weight, "a weight of zero or more");

        for (int column = 0; column < _tallies.Length; column++)
        {
            int index = _columns.Values[column].Index;
            if (_columns.Values[column].IsGuess && !Numbers.TryReal(_table[index], out _))
            {
                _tallies[column] = (
                    _tallies[column].Numbers,
                    _tallies[column].Words + 1,
                    _tallies[column].FirstWord ?? _table.BadCell(index, "a number")
                );
                continue;
            }

            double value = _table.Real(index);
            bool isEmpty = _columns.IsCnvkit && (value < EmptyBin || (_columns.Depth >= 0 && _table.Real(_columns.Depth) == 0));
            _empty += isEmpty ? 1 : 0;
            if (isEmpty || !double.IsFinite(value) || !(weight > 1e-30))
                continue;

            _tallies[column].Numbers++;
            if (
                !_store.TryAdd(
                    sample * _tallies.Length + column,
                    place with
                    {
                        Value = (float)Math.Clamp(value, -1e30, 1e30),
                        Weight = (float)weight,
                    }
                )
            )
            {
                throw _table.Error($"a sample has more than the limit of {ProbeStore.MostProbes:N0} probes.");
            }
        }
    }

    /// <summary>A column that is mostly words is an annotation. One that is mostly numbers is a sample, and a word in it is an error.</summary>
    private int[] NumericColumns(Action<string> note)
    {
        if (_tallies.FirstOrDefault(tally => tally.Words > 0 && tally.Numbers >= tally.Words).FirstWord is { } error)
            throw error;

        int[] numeric = [.. Enumerable.Range(0, _tallies.Length).Where(column => _tallies[column] is { Words: 0, Numbers: > 0 })];
        if (numeric.Length == 0)
            throw NoRatios();

        foreach (int column in Enumerable.Range(0, _tallies.Length).Except(numeric))
        {
            note(
                $"{_table.Name}: the column {InputException.Quote(_table.Header[_columns.Values[column].Index])} holds no ratios, and is left out."
            );
        }

        return _columns.Sample < 0 || numeric.Length == 1
            ? numeric
            : throw new InputException(
                _table.Name,
                _table.HeaderLine,
                "more than one column could be the ratios. Choose with --value-column."
            );
    }

    private InputException NoRatios() => new(_table.Name, _table.HeaderLine, "no row has a chromosome, a position and a ratio.");
}
