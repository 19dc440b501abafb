using System.Buffers;
using System.Numerics.Tensors;

namespace LossDsl;

/// <summary>
/// Each site comes from one component, chosen by its state's weights. A state's parameters are each component's and then the weights, so
/// that the first says where the state lies.
/// </summary>
internal sealed partial class MixtureEmission : ParametricEmission
{
    public const string Name = "Mixture";

    /// <summary>A term this far below the greatest, in logarithms, adds nothing to a sum.</summary>
    private const double Negligible = -100;

    /// <summary>A categorical emission whose symbols are the components.</summary>
    private readonly ParametricEmission _choice;
    private readonly double[] _logWeights;

    /// <summary>False for what <see cref="WithParameters"/> makes, and so after the first step of a fit.</summary>
    private readonly bool _isStart;

    public MixtureEmission(double[,] weights, ImmutableArray<ParametricEmission> components)
        : this(Emissions.Categorical(weights), components, isStart: true) { }

    private MixtureEmission(ParametricEmission choice, ImmutableArray<ParametricEmission> components, bool isStart)
        : base(
            Name,
            choice.StateCount,
            [
                .. components.SelectMany((component, c) => component.ParameterNames.Select(name => Prefix(c) + name)),
                .. components.Select((_, c) => Invariant($"weight[{c}]")),
            ],
            [.. Enumerable.Range(0, choice.StateCount).SelectMany(k => components.Add(choice).SelectMany(part => Row(part, k)))],
            components[0].Dimension
        )
    {
        (_choice, Components, _isStart) = (choice, components, isStart);
        _logWeights = [.. Weights.Select(weight => Math.Log(weight))];
        StatisticCount = 2 * components.Sum(component => 1 + component.StatisticCount);
    }

    public override ImmutableArray<ParametricEmission> Components { get; }

    /// <summary>By state and component.</summary>
    public ImmutableArray<double> Weights => _choice.Parameters;

    public override ParametricEmission WithParameters(ReadOnlySpan<double> parameters)
    {
        if (parameters.Length != Parameters.Length)
        {
            throw new ArgumentException(
                Invariant($"parameters has {parameters.Length} values, but must have {Parameters.Length}."),
                nameof(parameters)
            );
        }

        double[][] rows = [.. parameters.ToArray().Chunk(ParameterNames.Length)];
        var parts = new List<ParametricEmission>();
        int first = 0;
        foreach (ParametricEmission part in Components.Add(_choice))
        {
            Range columns = first..(first += part.ParameterNames.Length);
            parts.Add(part.WithParameters([.. rows.SelectMany(row => row[columns])]));
        }

        return new MixtureEmission(parts[^1], [.. parts[..^1]], isStart: false);
    }

    public override void LogLikelihoods(Series series, int start, Span<double> destination)
    {
        var (cells, count) = (destination.Length, Components.Length);
        double[] terms = RentTerms(series, start, cells);
        Span<double> tops = terms.AsSpan(cells * count, cells);

        // The logarithm of each sum is taken about its greatest term, with all the exponentials in one call, and then all the logarithms.
        for (int i = 0; i < cells; i++)
        {
            Span<double> logs = terms.AsSpan(i * count, count);
            double top = double.NegativeInfinity;
            foreach (double log in logs)
                top = Math.Max(top, log);

            tops[i] = top;
            foreach (ref double log in logs)
                log = log - top > Negligible ? log - top : Negligible;
        }

        TensorPrimitives.Exp<double>(terms.AsSpan(0, cells * count), terms);
        for (int i = 0; i < cells; i++)
        {
            double sum = 0;
            foreach (double term in terms.AsSpan(i * count, count))
                sum += term;

            destination[i] = sum;
        }

        TensorPrimitives.Log<double>(destination, destination);
        TensorPrimitives.Add<double>(destination, tops, destination);
        for (int row = 0; row < cells; row += StateCount)
        {
            if (IsMissing(series, start++))
                destination.Slice(row, StateCount).Clear();
        }

        ArrayPool<double>.Shared.Return(terms);
    }

    public override double MeanObservation(int state, int column) =>
        Row(_choice, state).Zip(Components, (weight, part) => weight > 0 ? weight * part.MeanObservation(state, column) : 0).Sum();

    public override void Sample(Random random, int state, Series before, Span<double> observation)
    {
        _choice.Sample(random, state, before, observation[..1]);
        Components[(int)observation[0]].Sample(random, state, before, observation);
    }

    private static string Prefix(int component) => Invariant($"component{component}.");

    private static ImmutableArray<double> Row(ParametricEmission part, int state) =>
        part.Parameters.Slice(state * part.ParameterNames.Length, part.ParameterNames.Length);

    private static double LogSum(ReadOnlySpan<double> logs)
    {
        var (top, sum) = (double.MinValue, 0.0);
        foreach (double log in logs)
            top = Math.Max(top, log);

        foreach (double log in logs)
            sum += Math.Exp(log - top);

        return top + Math.Log(sum);
    }

    private bool IsMissing(Series series, int site)
    {
        int column = 0;
        while (column < Dimension && double.IsNaN(series[site, column]))
            column++;

        return column == Dimension;
    }

    /// <summary>By site, state and component, the logarithm of weight times likelihood, in an array from the shared pool.</summary>
    private double[] RentTerms(Series series, int start, int cells)
    {
        int count = Components.Length;
        double[] terms = ArrayPool<double>.Shared.Rent(cells * (count + 1));
        Span<double> one = terms.AsSpan(cells * count, cells);
        for (int c = 0; c < count; c++)
        {
            Components[c].LogLikelihoods(series, start, one);
            for (int i = 0, weight = c; i < cells; i++, weight = weight + count < _logWeights.Length ? weight + count : c)
                terms[i * count + c] = _logWeights[weight] + one[i];
        }

        return terms;
    }
}
