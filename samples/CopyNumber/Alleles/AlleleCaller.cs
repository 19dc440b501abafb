using CopyNumber.Calling;
using CopyNumber.Input;

namespace CopyNumber.Alleles;

/// <summary>
/// Decides a sample's copies together with its purity and ploidy. Each likely solution gives a posterior along the genome, and the report
/// is the one of least expected loss under their mixture.
/// </summary>
internal sealed class AlleleCaller(AlleleProfile profile, CallSettings settings, Notes notes)
{
    private const int MostMixed = 3,
        MostRivals = 5;

    private const double LeastMixed = 0.01;

    /// <summary>A smaller share of altered probes is as likely to be inherited variants, and tells no purity.</summary>
    private const double LeastAltered = 0.01;

    /// <summary>The chain expects this share of the rough cut's breakpoints, of which some are waves.</summary>
    private const double ChangeShare = 0.5;

    private const double UsualCompression = 0.7;

    private const int FewestBreakpoints = 10;

    /// <summary>The karyotype's prior on the states counts as this many stretches beside the sample's own.</summary>
    private const double PriorStretches = 3;

    private readonly FractionNoise _noise = new(profile.Alleles);

    public AlleleCalls Call(int threads)
    {
        notes.Stage($"{profile.Ratios.Sample}: searching purity and ploidy");
        var stretches = new Stretches(profile, _noise);
        var surface = new Surface(stretches, settings, mayBeArray: profile.Ratios.IsArray ?? true, threads);
        Solution? flat = Unaltered([.. surface.Solutions.Where(IsFlat)]);
        Solution[] solutions =

            [
                .. surface
                    .Solutions.Where(solution => !IsFlat(solution))
                    .Append(flat)
                    .OfType<Solution>()
                    .OrderByDescending(solution => solution.Probability),
            ],
            mixed = [.. solutions.Where((solution, index) => index == 0 || solution.Probability >= LeastMixed).Take(MostMixed)];
        Hmm<Pairs, Pair>[] models = [.. mixed.Select(solution => ModelOf(solution, stretches))];
        var arms = InOrder.Map(profile.Arms, threads, arm => Decode(arm, models, mixed, stretches.Scale)).ToArray();
        AlleleSegment[] segments = [.. arms.SelectMany(arm => arm.Segments)],
            autosomal = [.. segments.Where(segment => profile.Autosomes.Contains(profile.Ratios.ArmAt(segment.First)))];

        // The solution that goes with the report is the one that lends it the most probability.
        int chosen = Enumerable.Range(0, mixed.Length).MaxBy(index => mixed[index].Probability * arms.Sum(arm => arm.Agreements[index]));
        double ploidy = autosomal.Sum(segment => (double)segment.Probes * segment.State.Total) / autosomal.Sum(segment => segment.Probes);
        var calls = new AlleleCalls(
            profile,
            surface,
            mixed[chosen].Tumour,
            segments,
            VerdictOf(mixed[chosen]) with
            {
                Ploidy = ploidy,
            },
            [.. solutions.Where(solution => solution != mixed[chosen]).Take(MostRivals).Select(VerdictOf)]
        );
        Misfits.Report(calls, settings.Ploidy, notes);
        return calls;

        // A purity at the very bottom of the grid explains faint waves, and is no measurement.
        bool IsFlat(Solution solution) =>
            surface.Model.Share(i => solution.States[i] != (int)Pair.M1m1) < LeastAltered
            || (settings.Purity is null && solution.Tumour.Purity == surface.Purities[0]);

        Verdict VerdictOf(Solution solution) =>
            new(solution == flat ? settings.Purity : solution.Tumour.Purity, solution.Tumour.Ploidy, solution.Probability);
    }

    /// <summary>One solution for all that show no aberration. Without a purity, any few changes are taken to be in every cell.</summary>
    private Solution? Unaltered(Solution[] flat) =>
        flat is [var first, ..]
            ? new(
                new(settings.Purity ?? 1, Ploidy: 2, profile.Ratios.IsArray is false ? 1 : UsualCompression, first.Tumour.Centre),
                Karyotype: 0,
                [.. first.States.Select(_ => (int)Pair.M1m1)],
                flat.Sum(solution => solution.Probability)
            )
            : null;

    private Hmm<Pairs, Pair> ModelOf(Solution solution, Stretches stretches)
    {
        int states = Copies.All.Length;
        double change = Math.Min(
            0.1,
            ChangeShare * Math.Max(FewestBreakpoints, stretches.Breakpoints) / (double)profile.Autosomes.Sum(arm => arm.Count)
        );
        double[] shares =
        [
            .. Karyotypes
                .All[solution.Karyotype]
                .States.Select(
                    (prior, state) => (solution.States.Count(state) + PriorStretches * prior) / (solution.States.Length + PriorStretches)
                ),
        ];
        var transitions = new double[states, states];
        for (int from = 0; from < states; from++)
        {
            for (int to = 0; to < states; to++)
                transitions[from, to] = change * shares[to] + (from == to ? 1 - change : 0);
        }

        return Pairs.Hmm(
            shares,
            transitions,
            new AlleleEmission(
                [.. Copies.All.Select((_, state) => stretches.LevelOf(solution.Tumour, state, solution.States))],
                stretches.RatioScale,
                1 / Math.Sqrt(stretches.Redundancy)
            )
        );
    }

    /// <summary>Also gives, for each model, how many of the arm's probes it expects the report to have right.</summary>
    private (AlleleSegment[] Segments, double[] Agreements) Decode(Arm arm, Hmm<Pairs, Pair>[] models, Solution[] solutions, int scale)
    {
        notes.Stage($"{profile.Ratios.Sample}: decoding {arm.Chromosome}");
        var values = new double[arm.Count * AlleleEmission.Columns];
        for (int i = 0; i < arm.Count; i++)
        {
            AlleleEmission.Write(
                profile.Ratios[arm.First + i].Value,
                profile.Alleles[arm.First + i],
                _noise,
                scale,
                values.AsSpan(i * AlleleEmission.Columns)
            );
        }

        // The evidence is the whole genome's, so each arm can be mixed and decoded on its own.
        Posterior<Pairs, Pair>[] posteriors = [.. models.Select(model => model.Posterior(values))];
        Report<Pair> report = new AlleleLoss { TransitionWeight = settings.TransitionWeight }.Decode(
            Pairs.Mix(posteriors, [.. solutions.Select(solution => Math.Log(solution.Probability))])
        );
        return (
            [.. report.Segments.Select(segment => Placed(arm, segment))],
            [.. posteriors.Select(posterior => posterior.Segments(report.States).Sum(segment => segment.Length * segment.Probability))]
        );
    }

    private AlleleSegment Placed(Arm arm, Segment<Pair> segment)
    {
        var (ratios, first) = (profile.Ratios, arm.First + segment.Start);
        return new(
            arm.Chromosome,
            ratios[first].Start,
            ratios[first + segment.Length - 1].End,
            first,
            segment.Length,
            Robust.Median(segment.Length, i => ratios[first + i].Value),
            Copies.All[(int)segment.State],
            segment.Probability
        );
    }
}
