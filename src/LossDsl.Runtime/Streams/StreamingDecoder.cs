using System.Text.RegularExpressions;
using LossDsl.Decisions;
using LossDsl.Streams;

namespace LossDsl;

/// <summary>
/// Calls sites as their observations arrive. A call is final, and rests only on the data up to the lag, so it may differ from the batch
/// answer. It serves one thread at a time, and allocates nothing as it goes.
/// </summary>
/// <typeparam name="TState">The enum of the states.</typeparam>
public sealed partial class StreamingDecoder<TState>
    where TState : struct, Enum
{
    private const string SiteNumber = @"(?<=\bsite )[0-9]{1,10}\b";

    private readonly ImmutableArray<TState> _states;
    private readonly Emission _emission;
    private readonly TransitionOperator _steps;
    private readonly bool _forbidsEnds;
    private readonly int _lag,
        _stride;

    /// <summary>They differ for a model that was calibrated for a lag. The second decides a sequence that is whole at its end.</summary>
    private readonly StreamRule _rule,
        _batch;

    internal StreamingDecoder(ImmutableArray<TState> states, MarkovChain chain, Emission emission, Pricing pricing, int lag, int stride)
    {
        (_states, _emission, _lag, _stride) = (states, emission, Check.AtLeast(lag, 0), Check.AtLeast(stride, 1));
        (_steps, _forbidsEnds) = (chain.Steps, pricing.EndCosts is not null);
        var (least, live) = emission is CalibratedEmission calibrated ? (calibrated.Lag, calibrated.Live) : default;
        if (lag < least)
        {
            throw new ArgumentOutOfRangeException(
                nameof(lag),
                Invariant($"lag is {lag}, but the model was calibrated for {least}. Wait that long, or calibrate it with Lag = {lag}.")
            );
        }

        Check.TableSize(1L + lag + stride + StreamWindow.Spare + Vec.Count, states.Length, "A window");
        var routes = new Routes(pricing);
        _batch = new WindowRule(routes, chain, emission, 1 + lag + stride);
        _rule = live is null ? _batch : new MarginRule(routes, chain, live, 1 + lag + stride);
    }

    /// <summary>The number of sites of this sequence that have been called.</summary>
    public long Called { get; private set; }

    /// <summary>The number of sites that have been pushed and not yet called.</summary>
    public int Pending => _rule.Window.Count - _rule.Pinned;

    /// <summary>Takes the next sites, and writes the calls that have become final.</summary>
    /// <param name="observations">Any number of sites, with weights, positions and covariates if you have them.</param>
    /// <param name="calls">Receives the calls. Room for the sites pushed plus the stride less one is always enough.</param>
    /// <returns>The number of calls written.</returns>
    /// <exception cref="ArgumentException">
    /// A value cannot be an observation, or no path explains it. Sites before it may have been taken, and their calls written:
    /// <see cref="Called"/> plus <see cref="Pending"/> is the site to go on from.
    /// </exception>
    public int Push(Observations observations, Span<TState> calls)
    {
        int sites = SitesIn(observations);
        CheckRoom(calls.Length, Math.Max(0, (long)Pending + sites - _lag) / _stride * _stride);
        return Take(observations, sites, calls, hasEvents: false);
    }

    /// <summary>Ends the sequence: writes the calls of the <see cref="Pending"/> sites, and makes ready for a new one.</summary>
    /// <returns>The number of calls written.</returns>
    /// <exception cref="ArgumentException">
    /// The calls that are final leave no way to an end that the space allows. The sequence is dropped.
    /// </exception>
    public int Flush(Span<TState> calls)
    {
        CheckRoom(calls.Length, Pending);
        return End(calls, hasEvents: false);
    }

    /// <summary>The probability that the site pushed last is in a state, given the sequence so far.</summary>
    /// <exception cref="InvalidOperationException">The sequence has no site yet.</exception>
    public double Filtered(TState state) =>
        _rule.Window.Count == 0 ? throw new InvalidOperationException("No site of this sequence has been pushed yet.")
        : _states.IndexOf(state) is >= 0 and int position ? _rule.Window.Filtered(position)
        : throw new ArgumentOutOfRangeException(nameof(state), $"{state} is not a state.");

    private static void CheckRoom(int room, long needed)
    {
        if (room < needed)
            throw new ArgumentException(Invariant($"calls has room for {room}, but {needed} are due."), "calls");
    }

    private int SitesIn(Observations observations)
    {
        if (observations.Lengths.Length > 1)
            throw new ArgumentException("A stream is one sequence. Flush it to start the next.", nameof(observations));

        long first = Called + Pending;
        if (first == 0)
            return _emission.SitesIn(observations, _steps);

        // In mid-stream each site is checked alone: a pattern in one push says nothing of how the whole was laid out.
        try
        {
            int sites = observations.Validate(_emission.Dimension);
            _steps.Validate(observations, sites);
            for (int site = 0; site < sites; site++, first++)
                _emission.Validate(new(observations.Values.Slice(site * _emission.Dimension, _emission.Dimension), _emission.Dimension));

            return sites;
        }
        catch (ArgumentException error) when (Regex.IsMatch(error.Message, SiteNumber))
        {
            throw Renumbered(error, first);
        }
    }

    /// <summary>An emission, which may be the user's, counts sites from the start of what it is shown.</summary>
    private static ArgumentException Renumbered(ArgumentException error, long first)
    {
        string suffix = new ArgumentException("", error.ParamName).Message,
            message = error.Message.EndsWith(suffix, StringComparison.Ordinal) ? error.Message[..^suffix.Length] : error.Message;
        message = Regex.Replace(message, SiteNumber, site => Invariant($"{first + long.Parse(site.ValueSpan, provider: null)}"));
        return error is ArgumentOutOfRangeException
            ? new ArgumentOutOfRangeException(error.ParamName, message)
            : new ArgumentException(message, error.ParamName);
    }

    private int Take(Observations observations, int sites, Span<TState> calls, bool hasEvents)
    {
        int written = 0;
        for (int site = 0; site < sites; site++)
        {
            var (index, pending) = (Called + Pending, Pending + 1);
            Observations one = observations.Slice(site, 1, _emission.Dimension, []);
            _rule.Window.Add(one, index);
            if (Called == 0 && _batch != _rule)
                _batch.Window.Add(one, index);

            if (pending < _lag + _stride)
                continue;

            if (!_rule.TryCall(_stride, isEnd: false))
            {
                Clear(hasEvents);
                throw new ArgumentException(
                    Invariant($"No call at site {index + 1 - pending} can follow those before it, keep to the lengths and the space, ")
                        + "and have a finite cost. The sequence is dropped."
                );
            }

            Announce(_rule.Calls.AsSpan(0, _stride), hasEvents ? [] : calls[written..], hasEvents);
            written += _stride;
        }

        return written;
    }

    private int End(Span<TState> calls, bool hasEvents)
    {
        var (rule, count, last) = (Called == 0 ? _batch : _rule, Pending, Called + Pending - 1);
        string Dead(string cause) =>
            Invariant($"The sequence ends at site {last}, where it cannot be in any state that ForbidEnd allows. {cause}");
        try
        {
            if (last >= 0 && !rule.TryCall(count, isEnd: true))
            {
                throw new ArgumentException(
                    _forbidsEnds
                        ? Dead(
                            Invariant($"The calls that were final after the lag of {_lag} leave no way to one. A longer lag leaves more.")
                        )
                        : Invariant($"No calls up to site {last} can keep to the lengths and the space, and have a finite cost.")
                );
            }

            Announce(rule.Calls.AsSpan(0, count), calls, hasEvents);
            return count;
        }
        catch (ImpossibleDataException cause)
        {
            throw new ArgumentException(Dead("No path to one explains the data, whatever the lag."), cause);
        }
        finally
        {
            Clear(hasEvents);
        }
    }

    /// <summary>Ends the open segment, even if its sequence is dropped.</summary>
    private void Clear(bool hasEvents)
    {
        EndSegment(hasEvents);
        _rule.Clear();
        _batch.Clear();
        Called = 0;
    }
}
