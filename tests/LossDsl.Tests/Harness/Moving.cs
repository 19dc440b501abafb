using MathNet.Numerics.Distributions;

namespace LossDsl.Tests.Harness;

/// <summary>A model of two states whose changes depend on two covariates, and data from it.</summary>
internal sealed record Moving(double[] Y, double[] Z, StatePath<Side> States)
{
    public static Hmm<Sides, Side> Truth { get; } =
        Sides
            .Hmm(
                Sides.Uniform(),
                new[,]
                {
                    { 0.85, 0.15 },
                    { 0.25, 0.75 },
                },
                Emissions.Gaussian([0, 3], [1, 1.3])
            )
            .WithCovariates("tide", "heat")
            .WithEffect(Side.A, Side.B, "tide", 1)
            .WithEffect(Side.A, Side.B, "heat", -0.5)
            .WithEffect(Side.B, Side.A, "heat", 0.8);

    public static Hmm<Sides, Side> Plain { get; } = Sides.Hmm(Sides.Uniform(), Sides.Sticky(0.9), Emissions.Gaussian([-0.5, 2], [1, 1]));

    public static Hmm<Sides, Side> Start { get; } = Plain.WithCovariates("tide", "heat");

    public Observations Data => new(Y) { Covariates = Z };

    public static Moving Draw(int sites, int seed)
    {
        var random = new Random(seed);
        double[] z = [.. Normal.Samples(random, 0, 1).Take(2 * sites)];
        Simulation<Side> drawn = Truth.Simulate(z, random);
        return new(drawn.Values, z, drawn.States);
    }

    /// <summary>The same data with other covariates, made from each site's tide and heat.</summary>
    public Moving With(Func<double, double, double[]> remake) => this with { Z = [.. Z.Chunk(2).SelectMany(z => remake(z[0], z[1]))] };
}
