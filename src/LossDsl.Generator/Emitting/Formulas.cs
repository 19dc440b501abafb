namespace LossDsl.Emitting;

/// <summary>Writes sums and products of vectors.</summary>
internal sealed class Formulas(CodeWriter code)
{
    public const string Zero = "Vector<double>.Zero";

    /// <summary>Combines halves first, which shortens the chain of dependent instructions.</summary>
    public static string Tree(string[] terms, Func<string, string, string> combine) =>
        terms.Length == 1
            ? terms[0]
            : combine(Tree([.. terms.Take((terms.Length + 1) / 2)], combine), Tree([.. terms.Skip((terms.Length + 1) / 2)], combine));

    public static string Sum(string[] terms) => terms.Length == 0 ? Zero : Tree(terms, Add);

    public static string Add(string a, string b) => b.Contains(" + ") ? $"{a} + ({b})" : $"{a} + {b}";

    public static string Min(string a, string b) => $"Min({a}, {b})";

    /// <summary>Declares several running results, and takes a term of each in turn, so that no step waits for the one before.</summary>
    public void InStep<T>((string Name, T[] Terms)[] results, Func<T, string> first, Func<string, T, string> next)
    {
        foreach (var (name, terms) in results)
            code.Line($"var {name} = {(terms.Length == 0 ? Zero : first(terms[0]))};");

        for (int i = 1; results.Any(result => i < result.Terms.Length); i++)
        {
            foreach (var (name, terms) in results.Where(result => i < result.Terms.Length))
                code.Line($"{name} = {next(name, terms[i])};");
        }
    }

    /// <summary>Declares several sums of products, in step.</summary>
    public void Dots((string Name, (string Left, string Right)[] Products)[] sums) =>
        InStep(
            sums,
            product => $"{product.Left} * {product.Right}",
            (sum, product) => $"MultiplyAdd({product.Left}, {product.Right}, {sum})"
        );

    /// <summary>Declares a sum of products, as pairs that do not wait for one another.</summary>
    public void ShallowDot(string name, (string Left, string Right)[] products)
    {
        string[] pairs =
        [
            .. products
                .Select(
                    (product, i) =>
                        i + 1 == products.Length
                            ? $"{product.Left} * {product.Right}"
                            : $"MultiplyAdd({product.Left}, {product.Right}, {products[i + 1].Left} * {products[i + 1].Right})"
                )
                .Where((_, i) => i % 2 == 0),
        ];
        code.Line($"var {name} = {pairs.FirstOrDefault() ?? Zero};");
        foreach (string pair in pairs.Skip(1))
            code.Line($"{name} += {pair};");
    }

    /// <summary>
    /// For each term, an expression that combines all the others, from halves, quarters and so on that they share; subtracting the
    /// term from a total would cancel. A null term or result stands for nothing.
    /// </summary>
    public string?[] Others(string prefix, string[] labels, string?[] terms, Func<string, string, string> combine)
    {
        var (others, parts) = (new string?[terms.Length], new Dictionary<(int, int), string?>());
        Spread(0, terms.Length, outside: null);
        return others;

        void Spread(int start, int end, string? outside)
        {
            int middle = (start + end + 1) / 2;
            foreach (var (from, to, sibling) in new[] { (start, middle, Part(middle, end)), (middle, end, Part(start, middle)) })
            {
                if (to - from == 1)
                    others[from] = sibling is null || outside is null ? sibling ?? outside : combine(outside, sibling);
                else
                    Spread(from, to, Join($"{prefix}But_{labels[from]}_to_{labels[to - 1]}", outside, sibling));
            }
        }

        string? Part(int start, int end) =>
            end - start == 1 ? terms[start]
            : parts.TryGetValue((start, end), out string? known) ? known
            : parts[(start, end)] = Join(
                $"{prefix}_{labels[start]}_to_{labels[end - 1]}",
                Part(start, (start + end + 1) / 2),
                Part((start + end + 1) / 2, end)
            );

        string? Join(string name, string? a, string? b)
        {
            if (a is null || b is null)
                return a ?? b;

            code.Line($"var {name} = {combine(a, b)};");
            return name;
        }
    }
}
