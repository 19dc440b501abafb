namespace LossDsl;

// Made-up data.
public sealed partial class Hmm<TSpace, TState>
{
    /// <summary>Draws a sequence of states and observations, given that it ends in a state that the space allows.</summary>
    /// <param name="sites">The number of sites.</param>
    /// <param name="random">The only source of randomness; seed it to repeat a simulation.</param>
    /// <param name="positions">Where the sites lie, if the transitions depend on distance.</param>
    public Simulation<TState> Simulate(int sites, Random random, ReadOnlySpan<double> positions = default) =>
        CovariateNames.IsEmpty
            ? Draw(sites, random, positions)
            : throw new ArgumentException(
                $"The model needs {string.Join(", ", CovariateNames)} from site 0 on. Call Simulate(covariates, random).",
                nameof(sites)
            );

    /// <summary>Draws a sequence from a model with covariates, with a site for each row of them.</summary>
    /// <param name="covariates">As in <see cref="Observations.Covariates"/>.</param>
    /// <param name="random">The only source of randomness; seed it to repeat a simulation.</param>
    public Simulation<TState> Simulate(ReadOnlySpan<double> covariates, Random random)
    {
        int width = Math.Max(1, CovariateNames.Length),
            sites = (int)((covariates.Length + width - 1L) / width);
        Chain.Steps.Validate(new([]) { Covariates = covariates }, sites);
        return Draw(sites, random, covariates);
    }

    private Simulation<TState> Draw(int sites, Random random, ReadOnlySpan<double> inputs)
    {
        ArgumentNullException.ThrowIfNull(random);
        var path = new byte[Check.AtLeast(sites, 0)];
        Chain.Steps.Validate(Chain.Steps.WithInputs(new([]), inputs), sites);
        Span<double> row = stackalloc double[Chain.States];
        for (int attempt = 0; attempt < Ending.Attempts; attempt++)
        {
            for (int site = 0; site < sites; site++)
            {
                path[site] = (byte)(
                    site == 0 ? Shares.Draw(random, Chain.Initial) : Chain.Steps.Draw(random, inputs, site - 1, path[site - 1], row)
                );
            }

            double[] values = Emission.Sample(random, path);
            if (Ending.IsAllowed(Chain.Space, path))
                return new(TSpace.Compiled.PathOf(path), values);
        }

        StatePath<TState> states = Prior(sites, inputs).SamplePath(random);
        return new(states, Emission.Sample(random, states.Positions));
    }

    /// <summary>The posterior of sites that show nothing.</summary>
    private Posterior<TSpace, TState> Prior(int sites, ReadOnlySpan<double> inputs)
    {
        Observations nothing = Chain.Steps.WithInputs(new double[Check.TableSize(sites, Chain.States, "A simulation")], inputs);
        try
        {
            return new Hmm<TSpace, TState>(Chain, new SuppliedLogLikelihoods(Chain.Space.Names)).Posterior(nothing);
        }
        catch (ImpossibleDataException)
        {
            throw Ending.Unreachable(sites);
        }
    }
}
