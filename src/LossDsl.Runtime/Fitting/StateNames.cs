namespace LossDsl.Fitting;

/// <summary>Keeps each state's meaning through a fit: the likelihood does not care which state is which, but a loss does.</summary>
/// <param name="chain">The starting model's.</param>
/// <param name="emission">The starting model's.</param>
/// <param name="options">What is fitted.</param>
/// <param name="limits">What is fixed.</param>
/// <param name="isLabelled">By state, whether labels have named it already.</param>
internal sealed class StateNames(MarkovChain chain, ParametricEmission emission, FitOptions options, FitLimits limits, bool[] isLabelled)
{
    private readonly int _states = chain.States;
    private readonly Topology _topology = new(chain);
    private readonly int? _orderBy = options.OrderBy is { } name ? emission.IndexOf(name, nameof(options.OrderBy)) : null;

    /// <summary>The starting model's states, from the lowest to the highest in one column of the observations.</summary>
    public int[] Ascending(int column)
    {
        double[] keys = _orderBy is { } key ? emission.Column(key) : emission.Locations(column);
        return [.. Enumerable.Range(0, _states).OrderBy(state => keys[state])];
    }

    /// <summary>Gives fitted states the names of the starting ones that they resemble, or fails the fit if what is fixed prevents that.</summary>
    public Fit Restore(Fit fit, Resemblance resemblance)
    {
        int[] source = Match(fit, resemblance, (_, _) => true);
        if (Renamed(fit, source) is { } renamed)
            return renamed;

        // Where a path can only go one way between states, their places in the chain name them.
        if (Renamed(fit, source = Match(fit, resemblance, _topology.Communicate)) is { } inPlace)
            return inPlace;

        return _topology.IsOneWay
            ? fit
            : fit with
            {
                Status = FitStatus.Failed,
                Message =
                    $"{Moved(source)} traded places, and what is fixed or forbidden does not let them be renamed, so a loss would price the wrong states. "
                    + "Start nearer the data, or fix the parameter that orders them.",
            };
    }

    /// <summary>For each name, the fitted state that gets it. Pairs are exchanged for as long as some pair asks for it.</summary>
    private int[] Match(Fit fit, Resemblance resemblance, Func<int, int, bool> mayExchange)
    {
        int[] source = [.. Enumerable.Range(0, _states)];
        for (int round = 0, exchanges = 1; round < _states * _states && exchanges > 0; round++)
        {
            exchanges = 0;
            for (int a = 0; a < _states; a++)
            {
                for (int b = 0; b < a; b++)
                {
                    if (!isLabelled[a] && !isLabelled[b] && mayExchange(a, b) && AreExchanged(fit, resemblance, a, b, source[a], source[b]))
                        (source[a], source[b], exchanges) = (source[b], source[a], exchanges + 1);
                }
            }
        }

        return source;
    }

    /// <summary>Whether the fitted states x and y had better be called b and a.</summary>
    private bool AreExchanged(Fit fit, Resemblance resemblance, int a, int b, int x, int y)
    {
        var fitted = (ParametricEmission)fit.Emission;
        int width = emission.ParameterNames.Length;
        int[] differing = [.. Enumerable.Range(0, width).Where(key => Lead(emission, key, a, b) != 0)];

        // One number decides where the caller chose it, where nothing else tells the two apart, or where it is far beyond noise.
        int? order =
            _orderBy
            ?? (
                differing is [int only] && AreAlikeInChain(a, b) ? only
                : differing is [0, ..] && (fitted.IsClearlyBelow(x, y) || fitted.IsClearlyBelow(y, x)) ? 0
                : null
            );
        return order is { } key
            ? Math.Sign(Lead(emission, key, a, b)) * Math.Sign(Lead(fitted, key, x, y)) < 0
            : resemblance.AreDistinct(x, y, width) && resemblance.Agreement(a, b, x, y) < -1e-12;

        double Lead(ParametricEmission of, int key, int first, int second) =>
            of.Parameters[first * width + key] - of.Parameters[second * width + key];
    }

    private bool AreAlikeInChain(int a, int b)
    {
        int Other(int state) =>
            state == a ? b
            : state == b ? a
            : state;
        return Enumerable
            .Range(0, _states)
            .All(k => chain.Row(a)[k] == chain.Row(b)[Other(k)] && chain.Row(k)[a] == chain.Row(Other(k))[b]);
    }

    /// <summary>Null if the renamed model would break what is fixed or zero in the starting one.</summary>
    private Fit? Renamed(Fit fit, int[] source)
    {
        if (Moved(source) is not { Length: > 0 } moved)
            return fit;

        var fitted = (ParametricEmission)fit.Emission;
        int width = fitted.ParameterNames.Length;
        double[] initial = [.. source.Select(state => fit.Chain.Initial[state])];
        int[] cells = [.. source.SelectMany(from => source.Select(to => from * _states + to))];
        TransitionOperator steps = fit.Chain.Steps.Rearranged(cells);
        double[] parameters = [.. source.SelectMany(state => fitted.Parameters.Slice(state * width, width))];
        bool isPossible =
            fitted.CanReorder
            && (options.StationaryStart || Respects(initial, chain.Initial, ModelParts.Initial))
            && Respects(steps.Matrix, chain.Transitions, ModelParts.Transitions)
            && (options.Parts.HasFlag(ModelParts.Transitions) || Effects(steps).SequenceEqual(Effects(chain.Steps)))
            && parameters
                .Select((value, i) => !limits.IsFixed(fitted.ParameterNames[i % width]) || value == emission.Parameters[i])
                .All(isKept => isKept);
        return !isPossible
            ? null
            : fit with
            {
                Chain = chain.With(steps, initial),
                Emission = fitted.WithParameters(parameters),
                Visits = [.. source.Select(state => fit.Visits[state])],
                IsCollapsed = [.. source.Select(state => fit.IsCollapsed[state])],
                IsIdentical = [.. source.Select(state => fit.IsIdentical[state])],
                Message = $"{fit.Message} {moved} were renamed to keep their starting meanings.",
            };
    }

    private static double[] Effects(TransitionOperator steps) => (steps as CovariateMatrix)?.Effects ?? [];

    private string Moved(int[] source) => string.Join(", ", chain.Space.Names.Where((_, state) => source[state] != state));

    private bool Respects(double[] renamed, double[] start, ModelParts part) =>
        renamed.Zip(start).All(pair => options.Parts.HasFlag(part) ? pair.Second > 0 || pair.First == 0 : pair.First == pair.Second);
}
