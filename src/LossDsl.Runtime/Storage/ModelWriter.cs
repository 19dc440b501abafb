using System.Text;
using System.Text.Json;

namespace LossDsl.Storage;

/// <summary>Writes a model in the format of docs/models.md.</summary>
internal static class ModelWriter
{
    public const string Format = "LossDsl.Hmm",
        Supplied = "LogLikelihoods",
        Opaque = "Custom";
    public const int Version = 1;

    public static string Write(MarkovChain chain, Emission emission)
    {
        string[] states = chain.Space.Names;
        using var stream = new MemoryStream();
        using (var json = new Utf8JsonWriter(stream, new() { Indented = true }))
        {
            json.WriteStartObject();
            json.WriteString("format", Format);
            json.WriteNumber("version", Version);
            Row(json, "initial", states, chain.Initial);
            Table(json, "transitions", states, states, chain.Transitions);
            if (chain.DistanceScale is { } scale)
                json.WriteNumber("distanceScale", scale);

            json.WritePropertyName("emission");
            Emission(json, emission, states);
            json.WriteEndObject();
        }

        return Encoding.UTF8.GetString(stream.ToArray());
    }

    public static string[] ComponentNames(int count) => [.. Enumerable.Range(0, count).Select(index => Invariant($"component{index}"))];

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
            json.WritePropertyName("source");
            Emission(json, calibrated.Source, states);
            json.WriteNumber("floor", calibrated.Floor);
            Table(json, "roots", states, states, calibrated.Weights.AsSpan(0, states.Length * states.Length));
            Row(json, "gaps", states, calibrated.Weights.AsSpan(states.Length * states.Length));
            Row(json, "biases", states, calibrated.Weights.AsSpan(states.Length * (states.Length + 1)));
        }
        else if (emission is ClassifierScores)
        {
            json.WriteStartArray("columns");
            Array.ForEach(states, json.WriteStringValue);
            json.WriteEndArray();
        }
        else if (emission is ParametricEmission parametric)
        {
            Table(json, "parameters", states, [.. parametric.ParameterNames], parametric.Parameters.AsSpan());
        }

        json.WriteEndObject();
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
