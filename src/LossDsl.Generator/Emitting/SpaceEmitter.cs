using LossDsl.Declarations;
using LossDsl.Tables;

namespace LossDsl.Emitting;

internal static class SpaceEmitter
{
    /// <summary>An initializer in the user's class would run in its static constructor, which counts as their code.</summary>
    private const string Holder = "__Declared";

    /// <param name="allowed">Null for a declaration with errors, which still gets its members so that no further errors follow.</param>
    public static string Emit(Host host, SpaceDeclaration space, bool[]? allowed)
    {
        CodeWriter code = SourceFile.Begin(host);
        string contract = $"{host.Runtime}::LossDsl.IStateSpace<{space.EnumName}>";
        string compiled = $"{host.Runtime}::LossDsl.Kernels.CompiledSpace<{space.EnumName}>";
        bool isUnrolled = allowed is not null && space.Count <= SourceFile.MostUnrolledStates;
        SourceFile.Reopen(
            code,
            host,
            HoverText.Of(space, allowed),
            $"{host.Runtime}::LossDsl.StateSpace<{space.FullName}, {space.EnumName}>, {contract}",
            () =>
            {
                code.Summary("The states, what is forbidden, and the recursions over them.");
                SourceFile.MarkGenerated(code);
                code.Line($"static {compiled} {contract}.Compiled => {(allowed is null ? SourceFile.Broken : $"{Holder}.Space")};");
                if (allowed is not null)
                    Definition(code, compiled, space, allowed, isUnrolled);
            }
        );

        if (isUnrolled)
        {
            using (SourceFile.KernelNamespace(code, host, hasKernel: true))
            {
                var rows = new Rows(code, SourceFile.Labels(space));
                rows.Declare(withMatrix: true);
                SourceFile.Kernel(
                    code,
                    "UnrolledChain : ChainKernel",
                    "The recursions of a chain over these states.",
                    new ChainEmitter(code, rows, allowed!).Emit
                );
            }
        }

        return SourceFile.End(code, host);
    }

    private static void States(CodeWriter code, string name, int[] states, SpaceDeclaration space) =>
        code.Line(
            $"{name}: new int[] {{ {string.Concat(states.Select(state => $"{state}, "))}}},"
                + (states.Length == 0 ? "" : $" // {string.Join(", ", states.Select(state => space.States[state].Name))}")
        );

    private static void Definition(CodeWriter code, string compiled, SpaceDeclaration space, bool[] allowed, bool isUnrolled)
    {
        code.Summary("What the declaration resolved to.");
        SourceFile.MarkGenerated(code);
        using CodeWriter.Scope holder = code.Block($"private static class {Holder}");
        code.Line($"public static readonly {compiled} Space = new(");
        using (code.Indent())
        {
            using (code.Block($"states: new {space.EnumName}[]", "},"))
            {
                foreach (State state in space.States)
                    code.Line(state.Expression + ",");
            }

            code.Line($"names: new string[] {{ {string.Join(", ", space.States.Select(state => $"\"{state.Name}\""))} }},");
            string levels = string.Concat(
                space.States.Where(state => state.Level is not null).Select(state => $"{CodeWriter.Number(state.Level!.Value)}, ")
            );
            code.Line($"levels: new double[] {{ {levels}}},");
            int[] forbidden = [.. Enumerable.Range(0, allowed.Length).Where(cell => !allowed[cell])];
            if (forbidden.Length == 0)
            {
                code.Line("forbidden: new int[] { },");
            }
            else
            {
                using CodeWriter.Scope list = code.Block("forbidden: new int[]", "},");
                code.Line("// from, to");
                foreach (int cell in forbidden)
                    code.Line($"{cell / space.Count}, {cell % space.Count}, // {space.PairName(cell)}");
            }

            if (space.Ends.Count > 0)
            {
                States(code, "forbiddenStarts", Constraints.Forbidden(space, atStart: true), space);
                States(code, "forbiddenEnds", Constraints.Forbidden(space, atStart: false), space);
            }

            code.Line(
                isUnrolled
                    ? "kernel: new global::LossDsl.Kernels.UnrolledChain());"
                    : "kernel: null); // Too large to unroll: the runtime's loops take over."
            );
        }
    }
}
