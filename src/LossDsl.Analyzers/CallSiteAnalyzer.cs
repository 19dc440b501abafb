using System.Globalization;
using LossDsl.Declarations;
using LossDsl.Diagnostics;
using LossDsl.Review;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Diagnostics;
using Microsoft.CodeAnalysis.Operations;

namespace LossDsl;

/// <summary>Checks the arrays that a model is built from, where they are written out.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
public sealed class CallSiteAnalyzer : DiagnosticAnalyzer
{
    /// <summary>The same as at run time.</summary>
    private const double SumTolerance = 1e-5;

    public override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics { get; } =
        ImmutableArray.Create(Catalogue.NotADistribution, Catalogue.WrongLength);

    public override void Initialize(AnalysisContext context)
    {
        context.ConfigureGeneratedCodeAnalysis(GeneratedCodeAnalysisFlags.None);
        context.EnableConcurrentExecution();
        context.RegisterOperationAction(Analyze, OperationKind.Invocation);
    }

    private static void Analyze(OperationAnalysisContext context)
    {
        var call = (IInvocationOperation)context.Operation;
        if (
            call.TargetMethod.ContainingType is not { Name: Vocabulary.Space, TypeArguments: [var space, INamedTypeSymbol states] } owner
            || !Vocabulary.IsOurs(owner)
        )
        {
            return;
        }

        var checker = new Checker(
            context,
            new(call.SemanticModel!),
            space.Name,
            [.. SpaceReader.Members(states).Select(member => member.Name)]
        );
        foreach (IArgumentOperation argument in call.Arguments)
            checker.Check(argument);
    }

    private sealed class Checker(OperationAnalysisContext context, WrittenArrays arrays, string space, string[] states)
    {
        public void Check(IArgumentOperation argument)
        {
            if (argument.Syntax is not ArgumentSyntax { Expression: var expression })
                return;

            switch (argument.Parameter?.Name)
            {
                case "initial" when arrays.Find(expression) is { } initial:
                    CheckDistribution(initial, "'initial'");
                    break;
                case "transitions" when arrays.Find(expression) is { } matrix && CheckLength(matrix, "'transitions'", "rows"):
                    for (int from = 0; from < states.Length; from++)
                    {
                        if (arrays.Find(matrix.Items[from]) is { } row)
                            CheckDistribution(row, $"The row of transitions from {states[from]}");
                    }

                    break;
                case "emission"
                    when arrays.FindCall(expression) is { TargetMethod.ContainingType: { Name: "Emissions" } type } factory
                        && Vocabulary.IsOurs(type):
                    foreach (
                        IArgumentOperation byState in factory.Arguments.Where(parameter =>
                            parameter.Parameter?.Type.Name is "ReadOnlySpan" or ""
                        )
                    )
                    {
                        bool isNumbers = byState.Parameter!.Type.ToDisplayString().Contains("double");
                        if (isNumbers && byState.Syntax is ArgumentSyntax syntax && arrays.Find(syntax.Expression) is { } values)
                            CheckLength(values, $"'{byState.Parameter.Name}'", "values");
                    }

                    break;
            }
        }

        private void CheckDistribution(WrittenArray array, string label)
        {
            if (CheckLength(array, label, "values") && arrays.Sum(array) is { } sum && !(Math.Abs(sum - 1) <= SumTolerance))
            {
                context.ReportDiagnostic(
                    Diagnostic.Create(
                        Catalogue.NotADistribution,
                        array.Syntax.GetLocation(),
                        label,
                        sum.ToString("G12", CultureInfo.InvariantCulture)
                    )
                );
            }
        }

        private bool CheckLength(WrittenArray array, string label, string unit)
        {
            if (array.Items.Length != states.Length)
            {
                context.ReportDiagnostic(
                    Diagnostic.Create(
                        Catalogue.WrongLength,
                        array.Syntax.GetLocation(),
                        label,
                        $"{array.Items.Length} {unit}",
                        space,
                        states.Length
                    )
                );
            }

            return array.Items.Length == states.Length;
        }
    }
}
