using System.Reflection;
using LossDsl.Tests.Oracles;

namespace LossDsl.Tests.Exactness;

/// <summary>Seeded random declarations, unrolled and looped, compiled once for all the tests that use them.</summary>
internal static class RandomLosses
{
    private static readonly int[] Sizes =
    [
        2,
        2,
        2,
        2,
        2,
        3,
        3,
        3,
        3,
        3,
        3,
        3,
        4,
        4,
        4,
        4,
        4,
        4,
        4,
        4,
        4,
        5,
        5,
        5,
        5,
        6,
        7,
        8,
        9,
        10,
        13,
        16,
        17,
        17,
        18,
    ];
    private static readonly RandomLoss[] Losses = [.. Sizes.Select((states, seed) => new RandomLoss(states, new(seed)))];
    private static readonly Lazy<Assembly> Compiled = new(() =>
        new Build(string.Concat(Losses.Select((loss, seed) => loss.Source($"Seed{seed}")))).Load()
    );

    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, Sizes.Length)];

    public static (RandomLoss Loss, PlainLoss Costs, Subject Subject) Get(int seed) =>
        (Losses[seed], PlainLoss.Of(Losses[seed]), Subject.Of(Compiled.Value.GetType($"Seed{seed}.Loss")!));

    public static int FirstWith(int states) => Array.IndexOf(Sizes, states);

    /// <summary>The most sites at which every report can be tried against every truth in a moment.</summary>
    public static int LongestEnumerable(int states) => Math.Max(2, (int)(Math.Log(260) / Math.Log(states)));

    public static Settings Weights(Random random) =>
        random.Next(3) == 0
            ? new()
            : new(0.2 + random.NextDouble(), random.GetItems([0, 0.5, 3, 40, 1e4], 1)[0], random.GetItems([0, 1, 2.5], 1)[0]);
}
