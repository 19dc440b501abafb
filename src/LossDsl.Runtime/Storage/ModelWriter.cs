using System.Text;
using System.Text.Json;
using LossDsl.Kernels;

namespace LossDsl.Storage;

/// <summary>Writes a model in the format of docs/model-files.md.</summary>
internal static class ModelWriter
{
    public const string Format = "LossDsl.Hmm",
        Supplied = "LogLikelihoods",
        Opaque = "Custom";

    /// <summary>
    /// The latest. A model is written in the earliest version that can hold it, so that older programs open what they can.
    /// </summary>
    public const int Version = 2;

    public static string Write(MarkovChain chain, Emission emission)
    {
        string[] states = chain.Space.Names;
        using var stream = new MemoryStream();
        using (var json = new Utf8JsonWriter(stream, new() { Indented = true }))
        {
            json.WriteStartObject();
            json.WriteString("format", Format);
            json.WriteNumber("version", chain.Steps is CovariateMatrix ? 2 : VersionFor(emission));
            Row(json, "initial", states, chain.Initial);
            Table(json, "transitions", states, states, chain.Transitions);
            if (chain.Steps is SpacedMatrix { Scale: var scale })
                json.WriteNumber("distanceScale", scale);

            if (chain.Steps is CovariateMatrix covariates)
                Covariates(json, covariates, states);

            json.WritePropertyName("emission");
            Emission(json, emission, states);
            json.WriteEndObject();
        }

        return Encoding.UTF8.GetString(stream.ToArray());
    }

    public static string[] ComponentNames(int count) => [.. Enumerable.Range(0, count).Select(index => Invariant($"component{index}"))];

    /// <summary>Where the weights on a calibrated emission's running means stand: by hand, by range, and then by these names.</summary>
    public static string[] Hands { get; } = ["left", "right"];

    public static string[] Ranges { get; } = [.. Surroundings.Ranges.Select(range => Invariant($"{range}"))];

    public static string[] Averaged { get; } = ["roots", "probabilities"];

    private static int VersionFor(Emission emission) =>
        emission switch
        {
            CalibratedEmission calibrated => HasSurroundings(calibrated) || calibrated.Shares is not null || calibrated.Lag is not null
                ? 2
                : VersionFor(calibrated.Source),
            DetectorScores => 2,
            IndependentEmission independent => independent.Channels.Max(VersionFor),
            _ => 1,
        };

    private static bool HasSurroundings(CalibratedEmission emission) =>
        emission.Weights.From(ScoreWeights.Probability).ContainsAnyExcept(0);

    /// <summary>A list, since their order is that of the data's columns.</summary>
    private static void Covariates(Utf8JsonWriter json, CovariateMatrix steps, string[] states)
    {
        json.WriteStartArray("covariates");
        for (int c = 0; c < steps.Names.Length; c++)
        {
            json.WriteStartObject();
            json.WriteString("name", steps.Names[c]);
            json.WriteNumber("centre", steps.Centres[c]);
            Table(json, "effects", states, states, [.. steps.Effects.Chunk(steps.Names.Length).Select(cell => cell[c])]);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    private static void Emission(Utf8JsonWriter json, Emission emission, string[] states)
    {
        json.WriteStartObject();
        json.WriteString(
            "family",
            emission switch
            {
                ParametricEmission known => known.Family,
                SuppliedLogLikelihoods => Supplied,
                ClassifierScores scores => scores.Family,
                CalibratedEmission => CalibratedEmission.Name,
                _ => Opaque,
            }
        );
        json.WriteNumber("dimension", emission.Dimension);
        if (emission is IndependentEmission independent)
        {
            List(json, "channels", independent.Channels, states);
        }
        else if (emission is MixtureEmission mixture)
        {
            Table(json, "weights", states, ComponentNames(mixture.Components.Length), mixture.Weights.AsSpan());
            List(json, "components", mixture.Components, states);
        }
        else if (emission is CalibratedEmission calibrated)
        {
            Calibrated(json, calibrated, states);
        }
        else if (emission is ClassifierScores classifier)
        {
            json.WriteStartArray("columns");
            Array.ForEach(classifier.Columns, json.WriteStringValue);
            json.WriteEndArray();
        }
        else if (emission is ParametricEmission parametric)
        {
            Table(json, "parameters", states, [.. parametric.ParameterNames], parametric.Parameters.AsSpan());
        }

        json.WriteEndObject();
    }

    private static void Calibrated(Utf8JsonWriter json, CalibratedEmission emission, string[] states)
    {
        json.WritePropertyName("source");
        Emission(json, emission.Source, states);
        json.WriteNumber("floor", emission.Floor);
        if (emission.Shares is { } shares)
            Row(json, "shares", states, shares);

        Weights(json, emission, states);
        if (emission.Lag is { } lag)
            json.WriteNumber("lag", lag);

        if (emission.Live is not { } live)
            return;

        json.WriteStartObject("live");
        json.WriteNumber("margin", live.Readiness.Margin);
        json.WriteNumber("patience", live.Readiness.Patience);
        Row(json, "initial", states, live.Initial);
        Table(json, "transitions", states, states, live.Transitions);
        Weights(json, live.Scores, states);
        json.WriteEndObject();
    }

    private static void Weights(Utf8JsonWriter json, CalibratedEmission emission, string[] states)
    {
        ScoreWeights weights = emission.Weights;
        Table(json, "roots", states, states, weights.Roots);
        Row(json, "gaps", states, weights[ScoreWeights.Gap]);
        Row(json, "biases", states, weights[ScoreWeights.Bias]);
        if (!HasSurroundings(emission))
            return;

        Row(json, "probabilities", states, weights[ScoreWeights.Probability]);
        for (int hand = 0; hand < Hands.Length; hand++)
        {
            json.WriteStartObject(Hands[hand]);
            for (int range = 0; range < Ranges.Length; range++)
                Table(json, Ranges[range], Averaged, states, weights.From(ScoreWeights.Mean((Hand)hand, range)));

            json.WriteEndObject();
        }
    }

    private static void List(Utf8JsonWriter json, string name, IEnumerable<Emission> emissions, string[] states)
    {
        json.WriteStartArray(name);
        foreach (Emission emission in emissions)
            Emission(json, emission, states);

        json.WriteEndArray();
    }

    private static void Table(Utf8JsonWriter json, string name, string[] rows, string[] columns, ReadOnlySpan<double> values)
    {
        json.WriteStartObject(name);
        for (int row = 0; row < rows.Length; row++)
            Row(json, rows[row], columns, values.Slice(row * columns.Length, columns.Length));

        json.WriteEndObject();
    }

    private static void Row(Utf8JsonWriter json, string name, string[] columns, ReadOnlySpan<double> values)
    {
        json.WriteStartObject(name);
        for (int column = 0; column < columns.Length; column++)
            json.WriteNumber(columns[column], values[column]);

        json.WriteEndObject();
    }
}
