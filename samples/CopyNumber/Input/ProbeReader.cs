namespace CopyNumber.Input;

/// <summary>Reads every sample of one file. A file is taken whole or not at all.</summary>
internal sealed class ProbeReader
{
    public const int MostSamples = 100_000;

    private readonly TextTable _table;
    private readonly Columns _columns;
    private readonly FractionColumns? _fractions;
    private readonly Content _content;
    private readonly ProbeStore _store;
    private readonly Chromosomes _chromosomes = new();
    private readonly NameTable _samples = new(),
        _genes = new();

    /// <summary>By value column, for those that may turn out to be text.</summary>
    private readonly (int Numbers, int Words, InputException? FirstWord)[] _tallies;

    private (int Count, long Digest) _places;
    private int _unplaced,
        _abutting,
        _sharingAnEnd;

    private ProbeReader(TextTable table, ReadSettings settings, ProbeStore store)
    {
        (_table, _columns, _store) = (table, new(table, settings), store);
        _fractions = (_content = settings.Content) == Content.RatiosAndFractions ? new(table, _columns, settings) : null;
        _genes.IndexOf("");
        _tallies = new (int, int, InputException?)[_columns.Values.Length];
    }

    public static IEnumerable<RawSample> Read(string path, ReadSettings settings, Notes notes)
    {
        var store = new ProbeStore();
        try
        {
            var (samples, slots) = TextTable.Read(
                path,
                cells => Headers.RoleOf(cells, settings),
                lines => Headers.Explain(lines, settings),
                table =>
                    settings.Content == Content.RatiosAndFractions && ReadCounts.Of(table) is { } counts
                        ? counts.Read(Stem(path), store, notes)
                        : new ProbeReader(table, settings, store).ReadRows(Stem(path), settings, notes)
            );
            return store
                .Drain([.. slots.SelectMany(slot => new[] { slot, Unmeasured(slot), Fractions(slot) })])
                .Chunk(3)
                .Zip(samples, (probes, sample) => sample with { Probes = probes[0], Unmeasured = probes[1], Fractions = probes[2] });
        }
        catch
        {
            store.Dispose();
            throw;
        }
    }

    /// <summary>The slot for a sample's B-allele fractions.</summary>
    public static int Fractions(int slot) => int.MinValue + slot;

    /// <summary>The slot for those of a sample's rows that name a gene but have no value.</summary>
    private static int Unmeasured(int slot) => ~slot;

    private static string Stem(string path) =>
        path == TextSource.StandardInput
            ? "stdin"
            : Path.GetFileNameWithoutExtension(
                Path.GetExtension(path).ToLowerInvariant() is ".gz" or ".bgz" ? Path.GetFileNameWithoutExtension(path) : path
            );

    private (RawSample[] Samples, int[] Slots) ReadRows(string stem, ReadSettings settings, Notes notes)
    {
        Probe before = default;
        bool startsAtZero = false;
        while (_table.Next())
        {
            if (_table.IsSummary(0))
            {
                notes.Note($"{_table.Name}, line {_table.Line}: left out as a summary row.");
                continue;
            }

            if (Place() is not { } place)
                continue;

            startsAtZero |= place.Start == 0;
            _abutting += place.Start == before.End + 1 ? 1 : 0;
            _sharingAnEnd += place.Start == before.End ? 1 : 0;
            before = place;
            _places = (_places.Count + 1, _places.Digest + (long)place.Start * (place.Start ^ 0x5bd1e995));
            AddValues(place, _columns.Sample < 0 ? 0 : SampleOfRow());
        }

        int[] numeric = NumericColumns(notes);
        bool isZeroBased = _columns.IsZeroBased ?? (_columns.End >= 0 && (startsAtZero || _sharingAnEnd > _abutting));
        if (_unplaced > 0)
            notes.Note($"{_table.Name}: {_unplaced:N0} rows have no chromosome or position, and are left out.");

        if (_table.IsLegacyText)
            notes.Note($"{_table.Name}: the text is not UTF-8, so names are read as Latin-1. If they look wrong, save it as UTF-8.");

        var names = _columns.Sample >= 0 ? _samples.Names : numeric.Select(column => _columns.Values[column].Sample ?? stem);
        int[] slots = [.. _columns.Sample >= 0 ? _samples.Names.Select((_, sample) => sample * _tallies.Length + numeric[0]) : numeric];
        string[][] genes = [.. _genes.Names.Select(GeneNames.Split)];
        var check = new ValueCheck(_table, _columns, settings);
        RawSample[] samples =
        [
            .. names.Zip(
                slots,
                (name, slot) =>
                    new RawSample(
                        _table.Name,
                        _table.HeaderLine,
                        name,
                        _chromosomes.Names,
                        genes,
                        _content == Content.Fractions
                            ? new(Scale.Linear, null)
                            : check.Judge(name, _columns.Values[slot % _tallies.Length], _store.Peek(slot)),
                        isZeroBased,
                        Probes: []
                    )
                    {
                        IsArray = _columns.Dialect.IsArray,
                        Places = _places,
                    }
            ),
        ];
        if (_content != Content.Fractions)
            check.Conclude(isZeroBased, notes);

        _fractions?.Conclude(notes);
        return (samples, slots);
    }

    /// <summary>Null for a probe that is not mapped, which arrays put on chromosome 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Probe? Place()
    {
        ReadOnlySpan<char> chromosome = _table.Label(_columns.Chromosome);
        long? start = null,
            end = null;
        if (!_columns.IsLocus)
        {
            start = _table.Whole(_columns.Start);
            end = _columns.End < 0 ? start : _table.Whole(_columns.End);
        }
        else if (Headers.TryLocus(chromosome, out ReadOnlySpan<char> named, out long from, out long to))
        {
            (start, end) = (from, to);
            chromosome = named;
        }
        else if (_table.FirstRow.Length > 0 && !Numbers.IsMissing(chromosome))
        {
            // Agilent's column, known by its name, has the names of control probes too.
            throw _table.BadCell(_columns.Chromosome, "a place such as chr7:100-200");
        }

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
            Value: 0,
            Weight: 1,
            _columns.Depth < 0 ? float.NaN : (float)_table.Real(_columns.Depth),
            _columns.Gene < 0 ? 0 : _genes.IndexOf(_table[_columns.Gene])
        );
    }

    private int SampleOfRow()
    {
        ReadOnlySpan<char> name = _table.Label(_columns.Sample);
        if (name.IsEmpty)
            throw _table.Error("the sample has no name.");

        return _samples.IndexOf(name) is < MostSamples and int sample
            ? sample
            : throw _table.Error($"there are more than {MostSamples:N0} samples. Is that the right column?");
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

            double value =
                _content == Content.Fractions ? FractionColumns.Fraction(_table, index)
                : place.Depth == 0 ? double.NegativeInfinity
                : _table.Real(index);
            int slot = sample * _tallies.Length + column;
            if (_fractions?.Read(column, place) is { } fraction)
                _store.TryAdd(Fractions(slot), fraction);

            bool hasValue = value < double.PositiveInfinity && weight > 1e-30;
            if (!hasValue && place.Genes == 0)
                continue;

            _tallies[column].Numbers += hasValue ? 1 : 0;
            Probe probe = place with { Value = (float)Math.Min(value, 1e30), Weight = (float)weight };
            if (!_store.TryAdd(hasValue ? slot : Unmeasured(slot), probe))
                throw _table.Error($"a sample has more than the limit of {ProbeStore.MostProbes:N0} probes.");
        }
    }

    /// <summary>
    /// A column that is mostly words is an annotation. One that is mostly numbers is a sample, and a word in it is an error.
    /// </summary>
    private int[] NumericColumns(Notes notes)
    {
        if (_tallies.FirstOrDefault(tally => tally.Words > 0 && tally.Numbers >= tally.Words).FirstWord is { } error)
            throw error;

        int[] numeric = [.. Enumerable.Range(0, _tallies.Length).Where(column => _tallies[column] is { Words: 0, Numbers: > 0 })];
        if (numeric.Length == 0)
            throw NoRatios();

        foreach (int column in Enumerable.Range(0, _tallies.Length).Except(numeric))
        {
            notes.Note($"{_table.Name}: the column {InputException.Quote(_columns.Values[column].Name)} holds no ratios, and is left out.");
        }

        return _columns.Sample < 0 || numeric.Length == 1
            ? numeric
            : throw new InputException(
                _table.Name,
                _table.HeaderLine,
                "more than one column could be the ratios. Choose with --value-column."
            );
    }

    private InputException NoRatios() =>
        new(
            _table.Name,
            _table.HeaderLine,
            $"no row has a chromosome, a position and a {(_content == Content.Fractions ? "fraction" : "ratio")}."
        );
}
