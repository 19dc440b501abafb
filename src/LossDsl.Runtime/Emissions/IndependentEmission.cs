using System.Buffers;
using System.Numerics.Tensors;

namespace LossDsl;

/// <summary>Channels side by side at each site. Those without parameters take no part in fitting.</summary>
internal sealed class IndependentEmission : ParametricEmission
{
    public const string Name = "Independent";

    private readonly Part[] _fitted;
    private readonly int[] _columns;

    public IndependentEmission(Emission[] channels)
        : base(Name, channels[0].StateCount, Names(channels), Join(channels), channels.Sum(channel => channel.Dimension))
    {
        Channels = channels;
        _columns = [.. channels.Select((_, index) => channels.Take(index).Sum(channel => channel.Dimension))];
        var parts = new List<Part>();
        for (int index = 0, parameter = 0; index < channels.Length; index++)
        {
            if (channels[index] is ParametricEmission channel)
            {
                parts.Add(new(channel, index, parameter, StatisticCount));
                (parameter, StatisticCount) = (parameter + channel.ParameterNames.Length, StatisticCount + channel.StatisticCount);
            }
        }

        _fitted = [.. parts];
    }

    public Emission[] Channels { get; }

    public override int StatisticCount { get; }

    /// <summary>A channel without parameters tells the states apart by position, so they cannot trade places.</summary>
    internal override bool CanReorder => Channels.All(channel => channel is ParametricEmission { CanReorder: true });

    public override void LogLikelihoods(Series series, int start, Span<double> destination)
    {
        double[] rented = ArrayPool<double>.Shared.Rent(destination.Length);
        Span<double> one = rented.AsSpan(0, destination.Length);
        destination.Clear();
        for (int index = 0; index < Channels.Length; index++)
        {
            Channels[index].LogLikelihoods(series.From(_columns[index]), start, one);
            TensorPrimitives.Add(destination, one, destination);
        }

        ArrayPool<double>.Shared.Return(rented);
    }

    public override double MeanObservation(int state, int column) =>
        Channels[ChannelOf(column)].MeanObservation(state, column - _columns[ChannelOf(column)]);

    public override void Sample(Random random, int state, Series before, Span<double> observation)
    {
        for (int index = 0; index < Channels.Length; index++)
        {
            Channels[index]
                .Sample(random, state, before.From(_columns[index]), observation.Slice(_columns[index], Channels[index].Dimension));
        }
    }

    public override ParametricEmission WithParameters(ReadOnlySpan<double> parameters)
    {
        Check.Length(parameters.Length, Parameters.Length, "every channel's for each state", nameof(parameters));
        Emission[] channels = [.. Channels];
        foreach (Part part in _fitted)
        {
            channels[part.Channel] = part.Emission.WithParameters(
                Take(parameters, part.FirstParameter, part.Emission.ParameterNames.Length)
            );
        }

        return new IndependentEmission(channels);
    }

    public override void Accumulate(Series series, int start, ReadOnlySpan<double> weights, Span<double> statistics)
    {
        foreach (Part part in _fitted)
        {
            double[] own = Take(statistics, part.FirstStatistic, part.Emission.StatisticCount);
            part.Emission.Accumulate(series.From(_columns[part.Channel]), start, weights, own);
            Put(own, statistics, part.FirstStatistic);
        }
    }

    public override void Maximize(ReadOnlySpan<double> statistics, Span<double> parameters, FitLimits limits)
    {
        foreach (Part part in _fitted)
        {
            double[] own = [.. part.Emission.Parameters];
            part.Emission.Maximize(Take(statistics, part.FirstStatistic, part.Emission.StatisticCount), own, LimitsOf(part, limits));
            Put(own, parameters, part.FirstParameter);
        }
    }

    public override int FreeParameterCount(FitLimits limits) =>
        _fitted.Sum(part => part.Emission.FreeParameterCount(LimitsOf(part, limits)));

    public override IEnumerable<double[]>? FreeDirections(FitLimits limits) =>
        DirectionsOfComponents(_fitted.Select(part => (part.Emission, LimitsOf(part, limits))));

    public override double LogPrior(FitLimits limits) => _fitted.Sum(part => part.Emission.LogPrior(LimitsOf(part, limits)));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal override unsafe void LogLikelihoods(EmissionBlock block, Vec* destination)
    {
        int cells = block.Sites * StateCount;
        Vec* one = block.Scratch(cells);
        block.Part(Channels[0], column: 0, destination);
        for (int index = 1; index < Channels.Length; index++)
        {
            block.Part(Channels[index], _columns[index], one);
            for (int i = 0; i < cells; i++)
                destination[i] += one[i];
        }
    }

    internal override double[] Locations(int column) =>
        ChannelOf(column) is var index && Channels[index] is ParametricEmission channel
            ? channel.Locations(column - _columns[index])
            : new double[StateCount];

    internal override void Validate(Series series)
    {
        for (int index = 0; index < Channels.Length; index++)
            Channels[index].Validate(series.From(_columns[index]));
    }

    private static string Prefix(int channel) => Invariant($"channel{channel}.");

    private static IEnumerable<string> Names(Emission[] channels) =>
        channels.SelectMany(
            (channel, index) => ((channel as ParametricEmission)?.ParameterNames ?? []).Select(name => Prefix(index) + name)
        );

    private static double[] Join(Emission[] channels) =>
        [
            .. Enumerable
                .Range(0, channels[0].StateCount)
                .SelectMany(state =>
                    channels
                        .OfType<ParametricEmission>()
                        .SelectMany(channel =>
                            channel.Parameters.Slice(state * channel.ParameterNames.Length, channel.ParameterNames.Length)
                        )
                ),
        ];

    private int ChannelOf(int column) => Array.FindLastIndex(_columns, first => first <= column);

    private FitLimits LimitsOf(Part part, FitLimits limits) => limits.ForChannel(Prefix(part.Channel), _columns[part.Channel]);

    /// <summary>Some columns of a table that has a row for each state.</summary>
    private double[] Take(ReadOnlySpan<double> table, int first, int width)
    {
        var columns = new double[StateCount * width];
        for (int k = 0; k < StateCount; k++)
            table.Slice(k * (table.Length / StateCount) + first, width).CopyTo(columns.AsSpan(k * width));

        return columns;
    }

    private void Put(double[] columns, Span<double> table, int first)
    {
        for (int k = 0, width = columns.Length / StateCount; k < StateCount; k++)
            columns.AsSpan(k * width, width).CopyTo(table[(k * (table.Length / StateCount) + first)..]);
    }

    private sealed record Part(ParametricEmission Emission, int Channel, int FirstParameter, int FirstStatistic);
}
