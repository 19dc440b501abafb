namespace LossDsl.Benchmarks;

/// <summary>Emissions that no earlier release has, against the plain decode. Laplace is the sample's, and has only the public API.</summary>
internal static class EmissionCosts
{
    public static void Run()
    {
        var plain = new Subject<FourStates, Four, FourLoss>();
        double[] y = plain.Simulate(Subject.Sites),
            amounts = [2, 8, 14, 20];
        var track = Emissions.Independent(Emissions.Gamma(amounts, [9, 9, 9, 9]), Emissions.VonMises([3, 1, -1, 0], [1, 2, 4, 8]));
        Race.Header();
        Row("An author's Laplace", new CustomModel.Laplace(plain.Means, 0.35), y);
        Row(
            "Gamma steps and von Mises turns",
            track,
            FourStates.Hmm(FourStates.Uniform(), plain.Transitions(), track).Simulate(Subject.Sites, new(1)).Values
        );

        void Row(string name, Emission emission, double[] values)
        {
            Subject other = plain.With(emission: emission);
            Race.Row(
                name,
                Race.PerSite(Subject.Sites, () => other.Decode(values)),
                "Decode",
                Race.PerSite(Subject.Sites, () => plain.Decode(y))
            );
        }
    }
}
