using CopyNumber.Calling;

namespace LossDsl.Benchmarks;

/// <summary>cnloss's label error on sparse and dense tumour arrays, and the cross-validation that chooses its settings.</summary>
internal static class CallerAccuracy
{
    private static readonly CallSettings Defaults = new(LossName.Balanced, Method.Markov);

    /// <summary>Errors are about a fifth as common on the sparse arrays, so they count five times as much.</summary>
    private static readonly double[] Weights = [5, 1];

    public static void Compare(string data)
    {
        LabelledTumours[] sets = Load(data);
        void Row(string name, Func<LabelledTumours, int[]> errors) =>
            Console.WriteLine($"{name}: {string.Join(", ", sets.Select(set => $"{set.Name} {set.Percent(errors(set)):F1}%"))}");
        Row("cnloss", set => set.Errors(Defaults));
        Row("screening", set => set.Errors(Defaults with { LossName = LossName.Screening }));
        Row("broad", set => set.Errors(Defaults with { LossName = LossName.Broad }));
        Row("Viterbi on the same model", set => set.Errors(Defaults with { Method = Method.Viterbi }));
        foreach (int factor in (int[])[20, 10, 5])
            Row($"Least squares, penalty {factor}", set => set.Errors(profile => LeastSquares.Segment(profile, factor)));
    }

    /// <summary>Ten folds of tumours, drawn twenty times. Each fold is scored with the settings that did best on the other nine.</summary>
    public static void CrossValidate(string data)
    {
        LabelledTumours[] sets = Load(data);
        (Tuning Tuning, int[][] Errors)[] tried =
        [
            .. from freedom in (double[])[4, 6]
            from rarity in (double[])[1.5, 2.25, 3]
            from small in (double[])[0.4, 0.6, 0.9]
            from breakpoint in (double[])[4, 8]
            let tuning = new Tuning(freedom, rarity, small, breakpoint)
            select (tuning, sets.Select(set => set.Errors(Defaults with { Tuning = tuning })).ToArray()),
        ];
        (Tuning Tuning, int[][] Errors) Best(Func<int, int, bool> isSeen) =>
            tried.MinBy(one =>
                sets.Index().Sum(set => Weights[set.Index] * set.Item.Percent(one.Errors[set.Index].Where((_, i) => isSeen(set.Index, i))))
            );

        var random = new Random(1);
        double[] heldOut = new double[sets.Length];
        for (int draw = 0; draw < 20; draw++)
        {
            int[][] folds = [.. tried[0].Errors.Select(tumours => tumours.Select((_, i) => i % 10).ToArray())];
            Array.ForEach(folds, fold => random.Shuffle(fold));
            for (int fold = 0; fold < 10; fold++)
            {
                int[][] errors = Best((set, tumour) => folds[set][tumour] != fold).Errors;
                for (int set = 0; set < sets.Length; set++)
                    heldOut[set] += sets[set].Percent(errors[set].Where((_, tumour) => folds[set][tumour] == fold)) / 20;
            }
        }

        foreach (var (tuning, errors) in tried)
            Console.WriteLine($"{tuning}: {string.Join(", ", sets.Zip(errors, (set, own) => $"{set.Percent(own):F1}%"))}");

        Console.WriteLine($"Best on all tumours: {Best((_, _) => true).Tuning}");
        Console.WriteLine($"On held-out tumours: {string.Join(", ", sets.Zip(heldOut, (set, error) => $"{set.Name} {error:F1}%"))}");
    }

    private static LabelledTumours[] Load(string data) => [new(Path.Combine(data, "neuroblastoma")), new(Path.Combine(data, "dense"))];
}
