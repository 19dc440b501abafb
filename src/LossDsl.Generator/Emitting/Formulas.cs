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

    public static string Sum(string[] terms) =>
        terms.Length == 0 ? Zero : Tree(terms, (a, b) => b.Contains(" + ") ? $"{a} + ({b})" : $"{a} + {b}");

    /// <summary>Declares a variable as a sum of products, added to a start if there is one.</summary>
    public void Dot(string name, (string Left, string Right)[] products, string? start = null)
    {
        int first = start is null && products.Length > 0 ? 1 : 0;
        code.Line($"var {name} = {(first == 1 ? $"{products[0].Left} * {products[0].Right}" : start ?? Zero)};");
        foreach (var (left, right) in products.Skip(first))
            code.Line($"{name} = MultiplyAdd({left}, {right}, {name});");
    }

    /// <summary>Assigns a sum of products to a variable, as pairs that do not wait for one another.</summary>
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
        code.Line($"{name} = {pairs.FirstOrDefault() ?? Zero};");
        foreach (string pair in pairs.Skip(1))
            code.Line($"{name} += {pair};");
    }

    /// <summary>
    /// For each term, an expression for the sum of all the others, from running sums in both directions; subtracting the
    /// term from the total would cancel. A null term or result is zero.
    /// </summary>
    public string?[] SumsOfOthers(string prefix, string[] labels, string?[] terms)
    {
        string?[] before = new string?[terms.Length],
            after = new string?[terms.Length];
        for (int i = 1; i < terms.Length; i++)
            before[i] = Add($"{prefix}Before_{labels[i]}", before[i - 1], terms[i - 1]);

        for (int i = terms.Length - 2; i >= 0; i--)
            after[i] = Add($"{prefix}After_{labels[i]}", after[i + 1], terms[i + 1]);

        return [.. before.Zip(after, (a, b) => a is null || b is null ? a ?? b : $"{a} + {b}")];
    }

    private string? Add(string name, string? sum, string? term)
    {
        if (sum is null || term is null)
            return sum ?? term;

        code.Line($"var {name} = {sum} + {term};");
        return name;
    }
}
