namespace LossDsl;

// Made-up data.
public sealed partial class Hmm<TSpace, TState>
{
    /// <summary>Draws a sequence of states and observations, given that it ends in a state that the space allows.</summary>
    /// <param name="sites">The number of sites.</param>
    /// <param name="random">The only source of randomness; seed it to repeat a simulation.</param>
    /// <param name="positions">Where the sites lie, if the transitions depend on distance.</param>
    public Simulation<TState> Simulate(int sites, Random random, ReadOnlySpan<double> positions = default)
    {
        ArgumentNullException.ThrowIfNull(random);
        var path = new byte[Check.AtLeast(sites, 0)];
        Chain.Steps.Validate(new([]) { Positions = positions }, sites);
        Span<double> row = stackalloc double[Chain.States];
        for (int attempt = 0; attempt < Ending.Attempts; attempt++)
        {
            for (int site = 0; site < sites; site++)
            {
                path[site] = (byte)(
                    site == 0 ? Shares.Draw(random, Chain.Initial) : Chain.Steps.Draw(random, positions, site - 1, path[site - 1], row)
                );
            }

            double[] values = Emission.Sample(random, path);
            if (Ending.IsAllowed(Chain.Space, path))
                return new(TSpace.Compiled.PathOf(path), values);
        }

        StatePath<TState> states = Prior(sites, positions).SamplePath(random);
        return new(states, Emission.Sample(random, states.Positions));
    }

    /// <summary>The posterior of sites that show nothing.</summary>
    private Posterior<TSpace, TState> Prior(int sites, ReadOnlySpan<double> positions)
    {
        var nothing = new Observations(new double[Check.TableSize(sites, Chain.States, "A simulation")]) { Positions = positions };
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
