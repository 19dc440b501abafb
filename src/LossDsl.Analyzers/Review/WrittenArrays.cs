using System.Globalization;
using LossDsl.Declarations;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace LossDsl.Review;

internal sealed record WrittenArray(SyntaxNode Syntax, ExpressionSyntax[] Items);

/// <summary>Finds the array that an argument is written as, in place or in a local that nothing else can change.</summary>
internal sealed class WrittenArrays(SemanticModel model)
{
    public WrittenArray? Find(ExpressionSyntax expression) =>
        Origin(expression) switch
        {
            CollectionExpressionSyntax list when list.Elements.All(element => element is ExpressionElementSyntax) => new(
                list,
                [.. list.Elements.Select(element => ((ExpressionElementSyntax)element).Expression)]
            ),
            InitializerExpressionSyntax list => new(list, [.. list.Expressions]),
            ArrayCreationExpressionSyntax { Initializer: { } list } => Find(list),
            ImplicitArrayCreationExpressionSyntax { Initializer: var list } => Find(list),
            StackAllocArrayCreationExpressionSyntax { Initializer: { } list } => Find(list),
            _ => null,
        };

    public IInvocationOperation? FindCall(ExpressionSyntax expression) => model.GetOperation(Origin(expression)) as IInvocationOperation;

    /// <summary>Null unless every item is a constant.</summary>
    public double? Sum(WrittenArray array) =>
        array.Items.Aggregate((double?)0, (sum, item) =>
            model.GetConstantValue(item).Value is (double or float or int or long) and var value
                ? sum + Convert.ToDouble(value, CultureInfo.InvariantCulture)
                : null
        );

    private ExpressionSyntax Origin(ExpressionSyntax expression)
    {
        if (
            expression is not IdentifierNameSyntax name
            || model.GetSymbolInfo(name).Symbol is not ILocalSymbol { DeclaringSyntaxReferences: [var reference] } local
            || reference.GetSyntax() is not VariableDeclaratorSyntax { Initializer.Value: var value } declarator
        )
        {
            return expression;
        }

        SyntaxNode scope = declarator.Ancestors().First(node => node is BlockSyntax or CompilationUnitSyntax);
        bool isOnlyRead = scope
            .DescendantNodes()
            .OfType<IdentifierNameSyntax>()
            .Where(use =>
                use.Identifier.ValueText == local.Name && SymbolEqualityComparer.Default.Equals(model.GetSymbolInfo(use).Symbol, local)
            )
            .All(use =>
                use.Parent is ArgumentSyntax { Parent.Parent: InvocationExpressionSyntax call }
                && model.GetSymbolInfo(call).Symbol is { } method
                && Vocabulary.IsOurs(method)
            );
        return isOnlyRead ? value : expression;
    }
}
