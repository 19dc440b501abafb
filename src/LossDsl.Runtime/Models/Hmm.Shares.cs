using LossDsl.Calibration;

namespace LossDsl;

// A calibrated model on data whose states come in other shares than its labels did.
public sealed partial class Hmm<TSpace, TState>
{
    /// <summary>A state that is said to be absent is still possible.</summary>
    private const double LeastShare = 1e-6;

    /// <summary>Further rounds run away with a classifier's lingering errors, and pay more on real data.</summary>
    private const int EstimationRounds = 3;

    /// <summary>The same calibrated model for data whose states come in other shares. Only its start and its transitions change.</summary>
    /// <param name="shares">By state, the share of the sites that it is expected to have. They sum to 1.</param>
    /// <exception cref="NotSupportedException">The model was not calibrated, or was saved without its labels' shares.</exception>
    public Hmm<TSpace, TState> WithShares(ReadOnlySpan<double> shares)
    {
        CalibratedEmission emission = EmissionWithShares();
        Check.Length(shares.Length, Chain.States, $"one for each of {string.Join(", ", Chain.Space.Names)}", nameof(shares));
        double[] wanted = shares.ToArray();
        Check.Distribution(wanted, Chain.Space.Names, nameof(shares), nameof(shares));
        wanted = [.. wanted.Select(share => Math.Max(share, LeastShare))];
        double[] factors = [.. wanted.Zip(emission.Shares!, (now, before) => now / before)];
        LiveModel? live = emission.Live;
        if (live is not null && ShareShift.Apply(Chain.With(live.Initial, live.Transitions), factors) is var shifted)
            live = live with { Initial = shifted.Initial, Transitions = shifted.Transitions };

        return new(
            ShareShift.Apply(Chain, factors),
            new CalibratedEmission(emission.Source, emission.Floor, emission.Weights, wanted) { Lag = emission.Lag, Live = live }
        );
    }

    /// <summary>
    /// Estimates each state's share of unlabelled data, for <see cref="WithShares"/>. A classifier that is biased on those data is
    /// mistaken for a change in the shares, so the estimate goes only part of the way from the model's own. State them where you can.
    /// </summary>
    /// <exception cref="NotSupportedException">The model was not calibrated, or was saved without its labels' shares.</exception>
    public double[] EstimateShares(Observations observations, RunOptions? options = null)
    {
        options ??= RunOptions.Default;
        double[] known = EmissionWithShares().Shares!,
            shares = [.. known],
            row = new double[Chain.States];
        for (int round = 0; round < EstimationRounds; round++)
        {
            var posterior = (round == 0 ? this : WithShares(shares)).Posterior(
                observations,
                options with
                {
                    Progress = null,
                },
                isBrief: true
            );

            // The shares that the model has count for one site, and so stand where there are no data.
            known.CopyTo(shares, 0);
            for (int site = 0; site < posterior.Length; site++)
            {
                ((Inference.IPosteriorSource)posterior).ReadSites(site, row);
                System.Numerics.Tensors.TensorPrimitives.Add<double>(shares, row, shares);
            }

            posterior.Release();
            Shares.Normalize(shares, shares);
            options.Progress?.Report((round + 1.0) / EstimationRounds);
        }

        return shares;
    }

    private CalibratedEmission EmissionWithShares() =>
        Emission is CalibratedEmission { Shares: not null } emission
            ? emission
            : throw new NotSupportedException(
                Emission is CalibratedEmission
                    ? "This model was saved without the shares of its labels. Calibrate it again."
                    : "Only a calibrated model knows the shares that it was made for. For another, change its transitions or Fit them."
            );
}
