using System.Text.Json;
using LossDsl.Kernels;

namespace LossDsl.Storage;

/// <summary>Reads what <see cref="ModelWriter"/> writes. Everything goes by name, and nothing in the file is passed over.</summary>
internal sealed class ModelReader(CompiledSpace space)
{
    /// <summary>A calibrated emission has all of these, or none.</summary>
    private static readonly string[] SurroundingsParts = ["probabilities", .. ModelWriter.Hands];

    private double[] Ones => [.. space.Names.Select(_ => 1.0)];

    /// <summary>An emission of each family whose shape does not vary.</summary>
    private ParametricEmission[] Simple =>
        field ??= [
            Emissions.Gaussian(Ones, Ones),
            Emissions.Gaussian(Ones, 1),
            Emissions.StudentT(Ones, Ones, 1),
            Emissions.StudentT(Ones, 1, 1),
            Emissions.Gamma(Ones, Ones),
            Emissions.Gamma(Ones, Ones, Ones),
            Emissions.VonMises(Ones, Ones),
            Emissions.Poisson(Ones),
            Emissions.NegativeBinomial(Ones, Ones),
        ];

    private IEnumerable<string> Families =>
        [
            .. Simple.Select(kind => kind.Family),
            CategoricalEmission.Name,
            MultivariateGaussianEmission.Name,
            IndependentEmission.Name,
            MixtureEmission.Name,
            CalibratedEmission.Name,
            ClassifierScores.Probabilities,
            ClassifierScores.Logits,
            ModelWriter.Supplied,
            ModelWriter.Opaque,
        ];

    public (MarkovChain Chain, Emission Emission) Read(string json, Emission? like)
    {
        try
        {
            using var document = JsonDocument.Parse(
                json.TrimStart('\uFEFF'),
                new() { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip }
            );
            var root = new Node(document.RootElement, "the file");
            if (!root.Has("format") || root["format"].Text != ModelWriter.Format)
                throw new FormatException($"This is not a saved model: its \"format\" is not \"{ModelWriter.Format}\".");

            if (root["version"].Number is var version && version is not (1 or ModelWriter.Version))
            {
                throw new FormatException(
                    Invariant(
                        $"The model has format version {version}, and this LossDsl reads up to version {ModelWriter.Version}. Update LossDsl."
                    )
                );
            }

            root.HasOnly([
                "format",
                "version",
                "initial",
                "transitions",
                root.Has("covariates") ? "covariates" : "distanceScale",
                "emission",
            ]);
            MarkovChain chain = Chain(root);
            if (root.Has("distanceScale") && Check.Number(root["distanceScale"].Number, Domain.Positive, "distanceScale") is var scale)
                chain = chain.With(new SpacedMatrix(space, chain.Transitions, scale));

            if (root.Has("covariates") && root["covariates"].Items.ToArray() is [_, ..] covariates)
                chain = chain.With(Covariates(covariates, chain.Steps));

            return (chain, Emission(root["emission"], like));
        }
        catch (Exception error) when (error is JsonException or ArgumentException or InvalidOperationException)
        {
            string hint = json.Contains('{') ? "" : " FromJson takes the file's text, not its path.";
            throw new FormatException($"The saved model is not valid: {error.Message}{hint}", error);
        }
    }

    private MarkovChain Chain(Node node) =>
        new(space, node["initial"].Row(space.Names), node["transitions"].Table(space.Names, space.Names));

    private CovariateMatrix Covariates(Node[] nodes, TransitionOperator plain)
    {
        Array.ForEach(nodes, node => node.HasOnly(["name", "centre", "effects"]));
        CovariateMatrix named = CovariateMatrix.Around(plain, [.. nodes.Select(node => node["name"].Text)]);
        double[][] tables = [.. nodes.Select(node => node["effects"].Table(space.Names, space.Names))];
        double[] centres = [.. nodes.Select(node => Check.Number(node["centre"].Number, Domain.Finite, "centre"))],
            effects = [.. plain.Matrix.SelectMany((_, cell) => tables.Select(table => table[cell]))];
        for (int i = 0; i < effects.Length; i++)
            named.CheckEffect(i / nodes.Length, i % nodes.Length, effects[i]);

        return new(space, plain.Matrix, named.Names, centres, effects);
    }

    private Emission Emission(Node node, Emission? like)
    {
        string family = node["family"].Text;
        bool isGiven = like is ParametricEmission { Family: var given } && given == family;
        if (!isGiven && !Families.Contains(family))
            throw Unknown(family);

        string[] parts = family switch
        {
            IndependentEmission.Name => ["channels"],
            MixtureEmission.Name when !node.Has("parameters") => ["weights", "components"],
            CalibratedEmission.Name when !node.Has("parameters") =>
            [
                "source",
                "floor",
                "shares",
                "lag",
                "live",
                "roots",
                "gaps",
                "biases",
                .. SurroundingsParts,
            ],
            ClassifierScores.Probabilities or ClassifierScores.Logits when !node.Has("parameters") => ["columns"],
            _ => ["parameters"],
        };
        node.HasOnly(["family", "dimension", .. parts]);
        double dimension = node["dimension"].Number;
        Emission emission = family switch
        {
            ModelWriter.Supplied => new SuppliedLogLikelihoods(space.Names),
            ClassifierScores.Probabilities or ClassifierScores.Logits when !node.Has("parameters") => Scores(node, family),
            CalibratedEmission.Name when !node.Has("parameters") => Calibrated(node, like),
            ModelWriter.Opaque => like ?? throw Unknown(family),
            IndependentEmission.Name => Emissions.Independent([
                .. node["channels"]
                    .Items.Select((channel, index) => Emission(channel, (like as IndependentEmission)?.Channels.ElementAtOrDefault(index))),
            ]),
            MixtureEmission.Name when !node.Has("parameters") => Mixture(node, like),
            _ => Parametric(isGiven ? (ParametricEmission)like! : BuiltIn(family, node), node["parameters"]),
        };
        return emission.Dimension == dimension
            ? emission
            : throw new FormatException(
                Invariant($"The saved {family} emission has dimension {dimension}, but this one has {emission.Dimension}.")
            );
    }

    private CalibratedEmission Calibrated(Node node, Emission? like)
    {
        var (source, floor) = (Emission(node["source"], (like as CalibratedEmission)?.Source ?? like), node["floor"].Number);
        return new(source, floor, Weights(node), node.Has("shares") ? node["shares"].Row(space.Names) : null)
        {
            Lag = node.Has("lag") ? Lag(node["lag"]) : null,
            Live = node.Has("live") ? Live(node["live"], Lag(node["lag"]), source, floor) : null,
        };
    }

    private static int Lag(Node node) =>
        node.Number is >= 0 and <= int.MaxValue and double lag && double.IsInteger(lag)
            ? (int)lag
            : throw new FormatException($"In the saved model, {node.Place} is not a whole number of sites.");

    private LiveModel Live(Node node, int lag, Emission source, double floor)
    {
        node.HasOnly(["margin", "patience", "initial", "transitions", "roots", "gaps", "biases", .. SurroundingsParts]);
        MarkovChain chain = Chain(node);
        return new(
            lag,
            chain.Initial,
            chain.Transitions,
            new(source, floor, Weights(node)),
            new(
                Check.Number(node["margin"].Number, Domain.NonNegative, "margin"),
                Check.Number(node["patience"].Number, Domain.Positive, "patience")
            )
        );
    }

    private ScoreWeights Weights(Node node)
    {
        var weights = new ScoreWeights(space.Count);
        node["roots"].Table(space.Names, space.Names).CopyTo(weights.Roots);
        node["gaps"].Row(space.Names).CopyTo(weights[ScoreWeights.Gap]);
        node["biases"].Row(space.Names).CopyTo(weights[ScoreWeights.Bias]);
        if (SurroundingsParts.Any(node.Has))
        {
            node["probabilities"].Row(space.Names).CopyTo(weights[ScoreWeights.Probability]);
            foreach (Hand hand in Enum.GetValues<Hand>())
            {
                node[ModelWriter.Hands[(int)hand]]
                    .Each(ModelWriter.Ranges, range => range.Table(ModelWriter.Averaged, space.Names))
                    .CopyTo(weights.From(ScoreWeights.Mean(hand, range: 0)));
            }
        }

        return weights;
    }

    /// <summary>A component that is not built in is like its counterpart in a given mixture, or else like the given emission.</summary>
    private ParametricEmission Mixture(Node node, Emission? like)
    {
        ParametricEmission[] components =
        [
            .. node["components"]
                .Items.Select(
                    (item, index) =>
                        Emission(item, like is MixtureEmission given ? given.Components.ElementAtOrDefault(index) : like)
                            as ParametricEmission
                        ?? throw new FormatException($"In the saved model, {item.Place} is not an emission with parameters.")
                ),
        ];
        var weights = new double[space.Count, components.Length];
        double[] flat = node["weights"].Table(space.Names, ModelWriter.ComponentNames(components.Length));
        Buffer.BlockCopy(flat, 0, weights, 0, flat.Length * sizeof(double));
        return Emissions.Mixture(weights, components);
    }

    private ParametricEmission Parametric(ParametricEmission kind, Node parameters) =>
        kind.WithParameters(parameters.Table(space.Names, [.. kind.ParameterNames]));

    /// <summary>Some emission of the family and of the right shape, to take the saved parameters.</summary>
    private ParametricEmission BuiltIn(string family, Node node)
    {
        switch (family)
        {
            case CategoricalEmission.Name:
                int categories = Math.Max(1, node["parameters"][space.Names[0]].Count);
                return CategoricalEmission.Of([.. Enumerable.Repeat(1.0 / categories, space.Count * categories)], categories);
            case MultivariateGaussianEmission.Name:
                int size = (int)Math.Clamp(node["dimension"].Number, 1, MultivariateGaussianEmission.MostDimensions);
                var identity = Enumerable.Range(-size, size * (size + 1)).Select(cell => cell >= 0 && cell % (size + 1) == 0 ? 1.0 : 0);
                return new MultivariateGaussianEmission([.. space.Names.SelectMany(_ => identity)], size);
            default:
                return Simple.FirstOrDefault(kind => kind.Family == family) ?? throw Unknown(family);
        }
    }

    private FormatException Unknown(string family) =>
        new(
            Families.FirstOrDefault(known => known != family && known.Equals(family.Trim(), StringComparison.OrdinalIgnoreCase))
                is { } meant
                ? $"The saved emission is of the family '{family}', which must be spelt '{meant}'."
                : $"The saved emission is of the family '{family}', which is not built in. Pass one of that kind as 'emission'."
        );

    /// <summary>A classifier's columns do not move when the enum is reordered, and no later check could tell.</summary>
    private ClassifierScores Scores(Node node, string family)
    {
        string[] columns = [.. node["columns"].Items.Select(column => column.Text)];
        bool areLogits = family == ClassifierScores.Logits;
        if (space.Count == 2 && columns is [var only] && Array.IndexOf(space.Names, only) is >= 0 and int detected)
            return new DetectorScores(space.Names, areLogits, detected);

        return columns.SequenceEqual(space.Names)
            ? new(space.Names, areLogits)
            : throw new FormatException(
                $"The saved model takes a classifier's columns in the order {string.Join(", ", columns)}, "
                    + $"but the states are {string.Join(", ", space.Names)}. "
                    + "Restore the enum's order, or put both the classifier's columns and the file's \"columns\" in the new one."
            );
    }

    /// <summary>A JSON value that knows where it is, for messages.</summary>
    private readonly record struct Node(JsonElement Element, string Place)
    {
        public string Text => Of(JsonValueKind.String, "a string").GetString()!;

        public double Number => Of(JsonValueKind.Number, "a number").GetDouble();

        public int Count => Object.EnumerateObject().Count();

        public IEnumerable<Node> Items
        {
            get
            {
                string place = Place;
                return Of(JsonValueKind.Array, "a list")
                    .EnumerateArray()
                    .Select((item, index) => new Node(item, Invariant($"{place}[{index}]")));
            }
        }

        private JsonElement Object => Of(JsonValueKind.Object, "an object");

        public Node this[string name] =>
            Object.TryGetProperty(name, out JsonElement child)
                ? new(child, Place == "the file" ? name : $"{Place}.{name}")
                : throw new FormatException($"In the saved model, {Place} lacks \"{name}\".");

        public bool Has(string name) => Element.ValueKind == JsonValueKind.Object && Element.TryGetProperty(name, out _);

        public void HasOnly(string[] names)
        {
            var left = names.ToHashSet();
            foreach (JsonProperty property in Object.EnumerateObject().Where(property => !left.Remove(property.Name)))
            {
                string problem = names.Contains(property.Name) ? "twice" : $"where {string.Join(", ", names)} are expected";
                throw new FormatException($"In the saved model, {Place} has \"{property.Name}\" {problem}.");
            }
        }

        public double[] Row(string[] names) => Each(names, node => [node.Number]);

        public double[] Table(string[] rows, string[] columns) => Each(rows, node => node.Row(columns));

        public double[] Each(string[] names, Func<Node, double[]> read)
        {
            HasOnly(names);
            Node self = this;
            return [.. names.SelectMany(name => read(self[name]))];
        }

        private JsonElement Of(JsonValueKind kind, string what) =>
            Element.ValueKind == kind ? Element : throw new FormatException($"In the saved model, {Place} is not {what}.");
    }
}
