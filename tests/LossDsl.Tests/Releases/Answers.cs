global using System;
global using System.Collections.Generic;
global using System.IO;
global using System.Linq;
using System.Collections;
using System.Globalization;
using System.Runtime.CompilerServices;

/// <summary>In the global namespace, this Console hides the system's and keeps what a program prints, under the line that printed it.</summary>
static class Console
{
    public static void WriteLine(object value, [CallerLineNumber] int line = 0) => Answers.Keep(value.ToString(), $"line {line}");
}

/// <summary>Describes results by members that every release has.</summary>
static class Answers
{
    private static readonly string[] Members =
    [
        "Start", "Length", "State", "Probability", "ExpectedLoss", "Segments", "LogLikelihood", "States", "Values", "Steps", "From", "To",
        "SegmentCount", "Site", "Weight", "Score", "Earliest", "Latest", "Coverage", "Total", "Model", "Status",
    ];

    public static List<string> Lines { get; } = [];

    public static void Keep(object? value, [CallerArgumentExpression(nameof(value))] string name = "") =>
        Lines.Add($"{name}\t{string.Join(' ', Describe(value).Split([' ', '\n'], StringSplitOptions.RemoveEmptyEntries))}");

    private static string Describe(object? value) =>
        value switch
        {
            null or IConvertible => Convert.ToString(value, CultureInfo.InvariantCulture)!,
            double[] { Length: > 100 } numbers => $"{numbers.Length} numbers with a weighted sum of " + Describe(numbers.Select((x, i) => x * (i + 1)).Sum()),
            IEnumerable items when items.Cast<object>().All(item => item is Enum) => Runs([.. items.Cast<object>()]),
            IEnumerable items => string.Join("; ", items.Cast<object>().Select(Describe)),
            _ when value.GetType().GetMethod("ToJson") is { } save => (string)save.Invoke(value, null)!,
            _ => string.Join(' ', Members.Select(value.GetType().GetProperty).Select(member => member is null ? "" : $"{member.Name} {Describe(member.GetValue(value))}")),
        };

    private static string Runs(object[] states) =>
        string.Concat(states.Select((state, site) => site > 0 && state.Equals(states[site - 1]) ? "" : $"{state} at {site}, ")) + $"{states.Length} sites";
}
