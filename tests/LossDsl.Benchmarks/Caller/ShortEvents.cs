using CopyNumber.Calling;
using CopyNumber.Input;
using MathNet.Numerics.Distributions;

namespace LossDsl.Benchmarks;

/// <summary>How short an event cnloss finds in simulated exomes, and what it calls in normal ones.</summary>
internal static class ShortEvents
{
    private const double Sd = 0.12;
    private const int Spacing = 5000;

    public static void Run()
    {
        foreach (LossName loss in (LossName[])[LossName.Balanced, LossName.Screening])
        {
            var random = new Random(1);
            int Found(double level, int length) =>
                Enumerable
                    .Range(0, 100)
                    .Count(_ =>
                        Calls(loss, 1, 400, i => Normal.Sample(random, i >= 200 && i < 200 + length ? level : 0, Sd))
                            .Any(found => found.First < 200 + length && found.First + found.Probes > 200 && found.Log2 * level > 0)
                    );
            foreach (double level in (double[])[-3, -1, 0.58])
            {
                Console.WriteLine(
                    $"{loss} at {level}, found of 100: {string.Join(", ", ((int[])[2, 3, 4, 5, 6, 8, 10]).Select(length => $"{length} probes {Found(level, length)}"))}"
                );
            }

            (string Name, Func<int, double> Value)[] normals =
            [
                ("Gaussian noise", _ => Normal.Sample(random, 0, Sd)),
                ("Student-t noise with 4 degrees", _ => StudentT.Sample(random, 0, Sd, 4)),
                ("Gaussian noise and waves of 0.3", i => Normal.Sample(random, 0.3 * Math.Sin(i / 16.0), Sd)),
                ("noise of which neighbours share half", Lingering(random)),
            ];
            foreach (var (name, value) in normals)
            {
                Console.WriteLine(
                    $"{loss}, false calls in a million probes of {name}: {Enumerable.Range(0, 5).Sum(_ => Calls(loss, 20, 10_000, value).Length)}"
                );
            }
        }
    }

    private static Func<int, double> Lingering(Random random)
    {
        double before = 0;
        return _ => before = Normal.Sample(random, before / 2, Sd * Math.Sqrt(0.75));
    }

    private static CalledSegment[] Calls(LossName loss, int chromosomes, int probes, Func<int, double> value)
    {
        var raw = new RawSample(
            "",
            0,
            "",
            [.. Enumerable.Range(1, chromosomes).Select(number => $"{number}")],
            [
                [],
            ],
            new(Scale.Log2, null),
            IsZeroBased: false,
            [
                .. from chromosome in Enumerable.Range(0, chromosomes)
                from i in Enumerable.Range(0, probes)
                select new Probe(chromosome, Spacing * i + 1, Spacing * i + 150, (float)value(i), 1, float.NaN, 0),
            ]
        );
        var caller = new Caller(Profile.Of(raw, null, LabelledTumours.Quiet), new(loss, Method.Markov), null, LabelledTumours.Quiet);
        return [.. caller.Call(default, 1).Segments.Where(segment => segment.Call != Call.Neutral)];
    }
}
