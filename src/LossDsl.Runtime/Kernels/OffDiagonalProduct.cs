namespace LossDsl.Kernels;

/// <summary>Multiplies a message by the off-diagonal part of a matrix, as cheaply as the matrix's structure allows.</summary>
internal abstract unsafe class OffDiagonalProduct
{
    /// <summary>
    /// For a matrix that all lanes share, or null for one that each has of its own. The strides lead to source j's weight in target k.
    /// </summary>
    public static OffDiagonalProduct For(int states, double[]? shared, int sourceStride, int targetStride)
    {
        if (shared is null)
            return new InLanes(states, sourceStride, targetStride);

        Func<int, int, double> entry = (j, k) => shared[j * sourceStride + k * targetStride];
        if (RankOne.TryFactor(states, entry) is { } rankOne)
            return rankOne;

        var sparse = new Sparse(states, entry);
        return 3 * sparse.Entries <= states * states ? sparse : new Dense(states, entry);
    }

    /// <summary>Sets target[k] to the sum over j other than k of source[j] * entry(j, k). The target has room for 7 more.</summary>
    public abstract void Multiply(Vec* source, Vec* matrix, Vec* target);

    private sealed class InLanes(nint states, nint sourceStride, nint targetStride) : OffDiagonalProduct
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override void Multiply(Vec* source, Vec* matrix, Vec* target)
        {
            for (nint k = 0; k < states; k++)
            {
                Vec sum = Vec.Zero;
                for (nint j = 0; j < states; j++)
                    sum = j == k ? sum : Lanes.MultiplyAdd(source[j], matrix[j * sourceStride + k * targetStride], sum);

                target[k] = sum;
            }
        }
    }

    /// <summary>entry(j, k) = leave[j] * enter[k], as in a sticky matrix.</summary>
    private sealed class RankOne(double[] leave, double[] enter) : OffDiagonalProduct
    {
        public static RankOne? TryFactor(int states, Func<int, int, double> entry)
        {
            if (states < 3)
                return null;

            double[] leave = new double[states],
                enter = new double[states];
            for (int k = 0; k < states; k++)
            {
                int via = k == 1 ? 2 : 1;
                leave[k] = k == 0 ? 1 : entry(k, via) / entry(0, via);
                enter[k] = entry(0, k);
            }

            enter[0] = entry(1, 0) / leave[1];
            for (int j = 0; j < states; j++)
            {
                // Extreme factors could take a message out of range halfway through the product.
                if (leave[j] is not (> 1e-30 and < 1e30))
                    return null;

                for (int k = 0; k < states; k++)
                {
                    if (j != k && !(Math.Abs(leave[j] * enter[k] - entry(j, k)) <= 2e-15 * entry(j, k)))
                        return null;
                }
            }

            return new(leave, enter);
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override void Multiply(Vec* source, Vec* matrix, Vec* target)
        {
            // The sums before and after each state; subtracting its own term from the total would cancel.
            double[] from = leave,
                to = enter;
            Vec before = Vec.Zero,
                after = Vec.Zero;
            for (int k = 0; k < from.Length; k++)
            {
                target[k] = before;
                before += source[k] * from[k];
            }

            for (int k = from.Length - 1; k >= 0; k--)
            {
                target[k] = (target[k] + after) * to[k];
                after += source[k] * from[k];
            }
        }
    }

    private sealed class Sparse(int states, Func<int, int, double> entry) : OffDiagonalProduct
    {
        private readonly (int Source, double Weight)[][] _targets =
        [
            .. Enumerable
                .Range(0, states)
                .Select(k => Enumerable.Range(0, states).Where(j => j != k && entry(j, k) > 0).Select(j => (j, entry(j, k))).ToArray()),
        ];

        public int Entries => _targets.Sum(sources => sources.Length);

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override void Multiply(Vec* source, Vec* matrix, Vec* target)
        {
            foreach (var sources in _targets)
            {
                Vec sum = Vec.Zero;
                foreach (var (j, weight) in sources)
                    sum = Lanes.MultiplyAdd(source[j], new Vec(weight), sum);

                *target++ = sum;
            }
        }
    }

    /// <summary>Eight targets at a time: enough independent sums to fill two multiply-add units.</summary>
    private sealed class Dense : OffDiagonalProduct
    {
        private const int Panel = 8;
        private readonly int _states;
        private readonly double[] _panels;

        public Dense(int states, Func<int, int, double> entry)
        {
            _states = states;
            _panels = new double[(states + Panel - 1) / Panel * Panel * states];
            for (int j = 0; j < states; j++)
            {
                for (int k = 0; k < states; k++)
                    _panels[(k / Panel * states + j) * Panel + k % Panel] = j == k ? 0 : entry(j, k);
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override void Multiply(Vec* source, Vec* matrix, Vec* target)
        {
            fixed (double* panels = _panels)
            {
                double* weights = panels;
                Vec* sourceEnd = source + _states,
                    targetEnd = target + _states;
                for (; target < targetEnd; target += Panel)
                {
                    Vec t0 = default,
                        t1 = default,
                        t2 = default,
                        t3 = default,
                        t4 = default,
                        t5 = default,
                        t6 = default,
                        t7 = default;
                    for (Vec* at = source; at < sourceEnd; at++, weights += Panel)
                    {
                        Vec value = *at;
                        t0 = Lanes.MultiplyAdd(value, new Vec(weights[0]), t0);
                        t1 = Lanes.MultiplyAdd(value, new Vec(weights[1]), t1);
                        t2 = Lanes.MultiplyAdd(value, new Vec(weights[2]), t2);
                        t3 = Lanes.MultiplyAdd(value, new Vec(weights[3]), t3);
                        t4 = Lanes.MultiplyAdd(value, new Vec(weights[4]), t4);
                        t5 = Lanes.MultiplyAdd(value, new Vec(weights[5]), t5);
                        t6 = Lanes.MultiplyAdd(value, new Vec(weights[6]), t6);
                        t7 = Lanes.MultiplyAdd(value, new Vec(weights[7]), t7);
                    }

                    (target[0], target[1], target[2], target[3]) = (t0, t1, t2, t3);
                    (target[4], target[5], target[6], target[7]) = (t4, t5, t6, t7);
                }
            }
        }
    }
}
