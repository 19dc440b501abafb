namespace LossDsl.Fitting;

/// <summary>Keeps each state's meaning through a fit: the likelihood does not care which state is which, but a loss does.</summary>
internal sealed class StateOrder
{
    private readonly MarkovChain _chain;
    private readonly ParametricEmission _emission;
    private readonly FitOptions _options;
    private readonly FitLimits _limits;

    /// <summary>The parameter that orders the states; null if they are matched by nearness.</summary>
    private readonly int? _key;

    public StateOrder(MarkovChain chain, ParametricEmission emission, FitOptions options, FitLimits limits)
    {
        (_chain, _emission, _options, _limits) = (chain, emission, options, limits);
        _key =
            options.OrderBy is { } name ? emission.IndexOf(name, nameof(options.OrderBy))
            : emission.IsOrdered
                ? Enumerable
                    .Range(0, emission.ParameterNames.Length)
                    .FirstOrDefault(key => emission.Column(key).Distinct().Count() == chain.States)
            : null;
    }

    /// <summary>The starting model's states, from the lowest to the highest.</summary>
    public int[] Ascending => AscendingIn(_emission, Enumerable.Range(0, _chain.States));

    /// <summary>Renames the fitted states to the starting order, or fails the fit if what was fixed does not allow that.</summary>
    public Fit Restore(Fit fit)
    {
        var fitted = (ParametricEmission)fit.Emission;
        int states = _chain.States,
            width = fitted.ParameterNames.Length;
        int[] source = _key is null ? Nearest(fitted) : ByRank(fitted);
        string[] moved = [.. _chain.Space.Names.Where((_, state) => source[state] != state)];
        if (moved.Length == 0 || fit.Status == FitStatus.Failed)
            return fit;

        double[] initial = [.. source.Select(state => fit.Chain.Initial[state])];
        double[] transitions = [.. source.SelectMany(from => source.Select(to => fit.Chain.Transitions[from * states + to]))];
        double[] parameters = [.. source.SelectMany(state => fitted.Parameters.Slice(state * width, width))];
        bool isPossible =
            fitted.CanReorder
            && Respects(initial, _chain.Initial, ModelParts.Initial)
            && Respects(transitions, _chain.Transitions, ModelParts.Transitions)
            && parameters
                .Where((_, i) => _limits.IsFixed(fitted.ParameterNames[i % width]))
                .SequenceEqual(_emission.Parameters.Where((_, i) => _limits.IsFixed(fitted.ParameterNames[i % width])));
        if (!isPossible)
        {
            return fit with
            {
                Status = FitStatus.Failed,
                Message =
                    $"{string.Join(", ", moved)} traded places, and what is fixed or forbidden does not let them be renamed, so a loss would price the wrong states. "
                    + "Start nearer the data, or fix the parameter that orders them.",
            };
        }

        return fit with
        {
            Chain = new(_chain.Space, initial, transitions, _chain.DistanceScale),
            Emission = fitted.WithParameters(parameters),
            Visits = [.. source.Select(state => fit.Visits[state])],
            Message = $"{fit.Message} {string.Join(", ", moved)} were renamed to keep their starting order.",
        };
    }

    private bool Respects(double[] renamed, double[] start, ModelParts part) =>
        renamed.Zip(start).All(pair => _options.Parts.HasFlag(part) ? pair.Second > 0 || pair.First == 0 : pair.First == pair.Second);

    /// <summary>The sort is stable, so equal values keep the order in which they come.</summary>
    private int[] AscendingIn(ParametricEmission emission, IEnumerable<int> states) =>
        [.. states.OrderBy(state => _key is { } key ? emission.Parameters[state * emission.ParameterNames.Length + key] : 0)];

    private int[] ByRank(ParametricEmission fitted)
    {
        var source = new int[_chain.States];
        foreach (var (wanted, found) in Ascending.Zip(AscendingIn(fitted, Ascending)))
            source[wanted] = found;

        return source;
    }

    /// <summary>Exchanges two states for as long as that brings the fit nearer to the start.</summary>
    private int[] Nearest(ParametricEmission fitted)
    {
        int width = fitted.ParameterNames.Length;
        int[] source = [.. Enumerable.Range(0, _chain.States)];
        for (bool isImproved = true; isImproved;)
        {
            isImproved = false;
            for (int a = 0; a < source.Length; a++)
            {
                for (int b = 0; b < a; b++)
                {
                    if (Gap(a, source[b]) + Gap(b, source[a]) < Gap(a, source[a]) + Gap(b, source[b]) - 1e-9)
                        (source[a], source[b], isImproved) = (source[b], source[a], true);
                }
            }
        }

        return source;

        double Gap(int start, int end) =>
            System.Numerics.Tensors.TensorPrimitives.Distance(
                _emission.Parameters.AsSpan(start * width, width),
                fitted.Parameters.AsSpan(end * width, width)
            );
    }
}
