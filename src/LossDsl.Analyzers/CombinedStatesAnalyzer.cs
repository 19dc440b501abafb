using LossDsl.Declarations;
using LossDsl.Diagnostics;
using Microsoft.CodeAnalysis.Diagnostics;
using Microsoft.CodeAnalysis.Operations;

namespace LossDsl;

/// <summary>Finds states joined by '|' in the arguments of our attributes and methods, which C# turns into some one state.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
public sealed class CombinedStatesAnalyzer : DiagnosticAnalyzer
{
    public override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics { get; } = ImmutableArray.Create(Catalogue.CombinedStates);

    public override void Initialize(AnalysisContext context)
    {
        context.ConfigureGeneratedCodeAnalysis(GeneratedCodeAnalysisFlags.Analyze | GeneratedCodeAnalysisFlags.ReportDiagnostics);
        context.EnableConcurrentExecution();
        context.RegisterOperationAction(Analyze, OperationKind.Binary);
    }

    private static void Analyze(OperationAnalysisContext context)
    {
        if (
            context.Operation is IBinaryOperation { OperatorKind: BinaryOperatorKind.Or, Type: { TypeKind: TypeKind.Enum } states } union
            && union.Parent is not IBinaryOperation
            && Receiver(union) is { } receiver
            && Vocabulary.IsOurs(receiver)
            && !states.GetAttributes().Any(attribute => attribute.AttributeClass?.Name == nameof(FlagsAttribute))
        )
        {
            context.ReportDiagnostic(Diagnostic.Create(Catalogue.CombinedStates, union.Syntax.GetLocation(), states.Name));
        }
    }

    /// <summary>The type whose method or constructor is given this value.</summary>
    private static INamedTypeSymbol? Receiver(IOperation? operation) =>
        operation switch
        {
            null or IAnonymousFunctionOperation => null,
            IInvocationOperation call => call.TargetMethod.ContainingType,
            IObjectCreationOperation creation => creation.Type as INamedTypeSymbol,
            _ => Receiver(operation.Parent),
        };
}
