using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace LossDsl.Benchmarks;

/// <summary>The time that the generator takes over a space and a loss, with nothing cached but its own compiled code.</summary>
internal static class GeneratorCosts
{
    public static void Run()
    {
        MetadataReference[] references =
        [
            .. ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!)
                .Split(Path.PathSeparator)
                .Where(path => Path.GetFileName(path) is "System.Runtime.dll" or "System.Private.CoreLib.dll" or "LossDsl.Runtime.dll")
                .Select(path => MetadataReference.CreateFromFile(path)),
        ];
        Console.WriteLine();
        foreach (int states in (int[])[16, 256])
        {
            SyntaxTree source = CSharpSyntaxTree.ParseText(
                $$"""
                using LossDsl;
                enum E { {{string.Join(", ", Enumerable.Range(0, states).Select(state => $"S{state}"))}} }
                [StateSpace<E>, Forbid(From = E.S0, To = E.S3)] partial class Space;
                [MarkovLoss<Space>, DistanceCost(CostKind.FalseTransition, 0.5), CallCost(20, Truth = E.S0), FalseHoldCost(10, To = E.S1)] partial class Loss;
                """
            );
            double nanoseconds = Race.PerSite(1, () =>
            {
                var result = CSharpGeneratorDriver
                    .Create(new LossDslGenerator())
                    .RunGenerators(CSharpCompilation.Create("User", [source], references))
                    .GetRunResult()
                    .Results[0];
                if (
                    result.GeneratedSources.Length != 2
                    || result.GeneratedSources.Any(file => file.SourceText.ToString().Contains("has errors", StringComparison.Ordinal))
                )
                {
                    throw new InvalidOperationException("The declaration was not generated.");
                }
            })();
            Console.WriteLine($"Generating a space and a loss of {states} states: {nanoseconds / 1e6:F0} ms");
        }
    }
}
