using LossDsl.Costs;
using LossDsl.Declarations;
using LossDsl.Tables;

namespace LossDsl.Emitting;

internal static class LossEmitter
{
    /// <summary>Past about this many operations beyond those of a plain loss, the JIT stops inlining and the looped kernel is the faster.</summary>
    private const int MostUnrolledExtras = 250;

    /// <param name="loss">Null for a declaration with errors, which still gets its members so that no further errors follow.</param>
    public static string Emit(Host host, SpaceDeclaration space, Resolution? loss)
    {
        CodeWriter code = SourceFile.Begin(host);
        DecisionPlan? plan = loss is not null && space.Count <= SourceFile.MostUnrolledStates ? new(loss.Tables, loss.Symbols) : null;
        if (plan is not null && Extras(plan) > MostUnrolledExtras)
            plan = null;

        SourceFile.Reopen(
            code,
            host,
            HoverText.Of(space, loss),
            $"{host.Runtime}::LossDsl.MarkovLoss<{space.FullName}, {space.EnumName}>",
            () =>
            {
                code.Line("/// <inheritdoc/>");
                SourceFile.MarkGenerated(code);
                string value = loss is null ? SourceFile.Broken : "global::LossDsl.Kernels.Declared.Loss";
                code.Line($"protected override {host.Runtime}::LossDsl.Kernels.CompiledLoss CompiledLoss => {value};");
                if (loss?.Symbols.Names is { Count: > 0 } names)
                    ReadNamedCosts(code, names);
            }
        );

        if (loss is null)
            return SourceFile.End(code, host);

        using (SourceFile.KernelNamespace(code, host, hasKernel: plan is not null))
        {
            TablesEmitter.Emit(code, loss, space, isUnrolled: plan is not null);
            if (plan is not null)
            {
                var rows = new Rows(code, SourceFile.Labels(space));
                rows.Declare(withMatrix: plan.NeedsPairs);
                SourceFile.Kernel(
                    code,
                    "UnrolledLoss : LossKernel",
                    "The decision under this loss.",
                    new DecisionEmitter(code, rows, plan, loss.Tables.Allowed, new(code, loss.Symbols)).Emit
                );
            }
        }

        return SourceFile.End(code, host);
    }

    private static void ReadNamedCosts(CodeWriter code, EquatableArray<NamedCost> names)
    {
        code.Paragraph();
        code.Line("/// <inheritdoc/>");
        SourceFile.MarkGenerated(code);
        using CodeWriter.Scope method = code.Block("protected override void ReadNamedCosts(global::System.Span<double> values)");
        for (int index = 0; index < names.Count; index++)
            code.Line($"values[{index}] = this.{SpaceReader.Escape(names[index].Name)};");
    }

    private static int Extras(DecisionPlan plan) =>
        plan.CallCorrections.Sum(terms => terms.Length)
        + plan.Formulas.Sum(formula => formula.Corrections.Length + (formula.Except == PairFormula.NoException ? 0 : 2))
        + 2 * plan.Count * plan.SharesBest.Count(shares => !shares);
}
