using System.Collections.Immutable;
using System.Reflection;
using System.Runtime.Loader;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Diagnostics;
using Microsoft.CodeAnalysis.Text;

namespace LossDsl.Tests.Harness;

internal sealed class TableFile(string path, SourceText text) : AdditionalText
{
    public TableFile(string path, string text)
        : this(path, SourceText.From(text)) { }

    public override string Path => path;

    public override SourceText GetText(CancellationToken cancellationToken = default) => text;
}

/// <summary>Compiles source as a user's strict project would: every warning on, documentation and overflow checked.</summary>
internal sealed class Build
{
    public static readonly CSharpParseOptions ParseOptions = new(LanguageVersion.CSharp12, DocumentationMode.Diagnose);

    public static readonly MetadataReference[] References =
    [
        .. ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!)
            .Split(Path.PathSeparator)
            .Where(path =>
                Path.GetFileName(path).StartsWith("System.", StringComparison.Ordinal)
                || Path.GetFileName(path) is "LossDsl.Runtime.dll" or "MathNet.Numerics.dll" or "netstandard.dll"
            )
            .Select(path => MetadataReference.CreateFromFile(path)),
    ];

    /// <summary>Compilations share what they have read of the references only while one that read it is alive.</summary>
    private static readonly Compilation Keeper = Compile([]);

    private readonly ImmutableArray<Diagnostic> _generatorDiagnostics;
    private readonly AdditionalText[] _files;

    public Build(string source, params AdditionalText[] files)
        : this(Compile([source]), files) { }

    public Build(Compilation input, params AdditionalText[] files)
    {
        _files = files;
        _ = Keeper.ObjectType;
        GeneratorDriver driver = Driver(files).RunGeneratorsAndUpdateCompilation(input, out Compilation output, out _generatorDiagnostics);
        Output = output;
        Generated = [.. driver.GetRunResult().GeneratedTrees.Select(tree => tree.ToString())];
    }

    public Compilation Output { get; }

    public string[] Generated { get; }

    /// <summary>The warnings and errors of the generator, the analyzers and the compiler.</summary>
    public Diagnostic[] Diagnostics =>
        field ??= [
            .. _generatorDiagnostics
                .Concat(
                    Output
                        .WithAnalyzers(
                            [new DeclarationAnalyzer(), new CallSiteAnalyzer(), new CombinedStatesAnalyzer()],
                            new AnalyzerOptions([.. _files])
                        )
                        .GetAllDiagnosticsAsync()
                        .Result
                )
                .Where(diagnostic => diagnostic.Severity >= DiagnosticSeverity.Warning && !diagnostic.IsSuppressed)
                .OrderBy(diagnostic => diagnostic.Location.SourceSpan.Start),
        ];

    public static GeneratorDriver Driver(params AdditionalText[] files) =>
        CSharpGeneratorDriver.Create(
            [new LossDslGenerator().AsSourceGenerator()],
            files,
            ParseOptions,
            driverOptions: new(default, trackIncrementalGeneratorSteps: true)
        );

    public static CSharpCompilation Compile(string[] sources, OutputKind kind = OutputKind.DynamicallyLinkedLibrary, string? name = null) =>
        CSharpCompilation.Create(
            name ?? $"User{Guid.NewGuid():N}",
            sources
                .Append("global using LossDsl;")
                .Select((source, index) => CSharpSyntaxTree.ParseText(source, ParseOptions, $"File{index}.cs")),
            References,
            new(
                kind,
                optimizationLevel: OptimizationLevel.Release,
                checkOverflow: true,
                nullableContextOptions: NullableContextOptions.Enable,
                warningLevel: 9999
            )
        );

    public byte[] Image()
    {
        using var stream = new MemoryStream();
        var result = Output.Emit(stream);
        Assert.True(result.Success, string.Join('\n', result.Diagnostics.Take(10)));
        Assert.DoesNotContain(result.Diagnostics, diagnostic => diagnostic.Severity == DiagnosticSeverity.Warning);
        return stream.ToArray();
    }

    public Assembly Load() => AssemblyLoadContext.Default.LoadFromStream(new MemoryStream(Image()));

    /// <summary>The assembly's only loss.</summary>
    public Subject Subject() => Harness.Subject.Of(Load().GetTypes().Single(Harness.Subject.IsLoss));
}
