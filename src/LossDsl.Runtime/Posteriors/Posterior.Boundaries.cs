using System.Numerics.Tensors;

namespace LossDsl;

// How sure a boundary's place is.
public abstract partial class Posterior<TSpace, TState>
{
    /// <summary>
    /// An equal-tailed credible interval for the boundary between two segments, given that the truth changes from the first one's state
    /// to the second one's exactly once within them. Other changes are free. If that cannot happen, the interval has every place.
    /// </summary>
    /// <param name="before">A segment, usually of a report.</param>
    /// <param name="after">The one that follows it in the same sequence, in another state.</param>
    /// <param name="coverage">The least probability that the interval has, given the condition.</param>
    /// <inheritdoc cref="ProbabilityThroughout(Range, TState[])" path="/exception"/>
    public BoundaryInterval LocateBoundary(Segment<TState> before, Segment<TState> after, double coverage = 0.95)
    {
        var (start, end) = (SitesOf(before).Start.Value, SitesOf(after).End.Value);
        var (from, to) = (TSpace.Compiled.IndexOf(before.State, nameof(before)), TSpace.Compiled.IndexOf(after.State, nameof(after)));
        if (!(coverage is > 0 and <= 1))
        {
            throw new ArgumentOutOfRangeException(
                nameof(coverage),
                Invariant($"coverage is {coverage}, but must be above 0 and at most 1.")
            );
        }

        int found = Array.BinarySearch(_ends, start + 1),
            sequenceEnd = _ends[found < 0 ? ~found : found];
        string? fault =
            after.Start != before.End ? Invariant($"after starts at site {after.Start}, not at {before.End} where before ends")
            : sequenceEnd < end ? Invariant($"sites {start} to {end - 1} are not in one sequence")
            : from == to ? $"both are {after.State}"
            : null;
        if (fault is not null)
            throw new ArgumentException($"before and after have no boundary between them: {fault}.", nameof(after));

        RequireJoint(start, end, "A boundary's interval");
        double[] weights = LogOnlyChanges(start, end, from, to);
        double top = TensorPrimitives.Max<double>(weights);
        if (double.IsNegativeInfinity(top))
            return new(start + 1, end - 1, Coverage: 1, ConditionProbability: 0);

        foreach (ref double weight in weights.AsSpan())
            weight = Math.Exp(weight - top);

        double total = TensorPrimitives.Sum<double>(weights),
            tail = total * (1 - coverage) / 2;
        var (first, last) = (0, weights.Length - 1);
        for (double below = weights[first]; below <= tail && first < last; below += weights[first])
            first++;

        for (double above = weights[last]; above <= tail && first < last; above += weights[last])
            last--;

        double inside = TensorPrimitives.Sum<double>(weights.AsSpan(first..(last + 1)));
        return new(start + 1 + first, start + 1 + last, Math.Min(1, inside / total), Math.Min(1, Math.Exp(top + Math.Log(total))));
    }

    /// <summary>Divides by the sum, unless it is zero, and returns its logarithm.</summary>
    private static double Rescale(Span<double> values)
    {
        double total = TensorPrimitives.Sum<double>(values);
        if (total > 0)
            TensorPrimitives.Divide(values, total, values);

        return Math.Log(total);
    }

    /// <summary>
    /// For each site of a range but the last, the log-probability that a change follows it and happens nowhere else in the range:
    /// forward-backward over the chain without that change. Over a long range all of them may lie below the least double.
    /// </summary>
    private double[] LogOnlyChanges(int start, int end, int from, int to)
    {
        int states = StateCount,
            change = from * states + to;
        double[] logs = new double[end - 1 - start],
            step = new double[states * states],
            message = new double[states],
            earlier = new double[states];
        double removed = 0;
        ReadSites(start, message);
        for (int i = 0; i < logs.Length; i++)
        {
            ReadStep(start + i, step);
            logs[i] = removed + Math.Log(message[from]) + Math.Log(step[change]);
            step[change] = 0;
            Advance(message, step);
            removed += Rescale(message);
        }

        removed = 0;
        Array.Fill(message, 1);
        for (int i = logs.Length - 1; i >= 0; i--)
        {
            logs[i] += removed + Math.Log(message[to]);
            ReadStep(start + i, step);
            step[change] = 0;
            for (int k = 0; k < states; k++)
                earlier[k] = TensorPrimitives.Dot<double>(step.AsSpan(k * states, states), message);

            (message, earlier) = (earlier, message);
            removed += Rescale(message);
        }

        return logs;
    }
}
