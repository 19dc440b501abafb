using System.Numerics;
using System.Reflection;
using System.Runtime.InteropServices;
using LossDsl.Tests.Harness;

if (args is not [var folder])
{
    Console.Error.WriteLine("Name a folder for the compiled cases. Those already in it are reused, which spares an emulator the compiler.");
    return 2;
}

Assert.Equal(8, Environment.Version.Major);
if (!Directory.Exists(folder))
{
    Assert.Equal(new Version(4, 8, 0, 0), typeof(Microsoft.CodeAnalysis.Compilation).Assembly.GetName().Version);

    // The compiler's own error for a repeated attribute must be the only one.
    string[] repeats =
    [
        "[StateSpace<State>] partial class Space;",
        "[MarkovLoss<Space>] partial class Loss;",
        "[StateSpace<State>][StateSpace<State>] partial class Other;",
        "[MarkovLoss<Space>, MarkovLoss<Space>] partial class Other;",
    ];
    foreach (string repeat in repeats)
    {
        var build = new Build(
            "enum State { A, B } [StateSpace<State>] partial class Space; [MarkovLoss<Space>] partial class Loss;" + repeat
        );
        Assert.Equal(["CS0579"], build.Diagnostics.Select(diagnostic => diagnostic.Id));
    }

    Directory.CreateDirectory(folder);
    foreach (string name in ReferenceCases.Names)
        File.WriteAllBytes(Path.Combine(folder, $"{name}.dll"), new Build(ReferenceCases.Source(name)).Image());
}

foreach (string name in ReferenceCases.Names)
{
    Assembly compiled = Assembly.Load(File.ReadAllBytes(Path.Combine(folder, $"{name}.dll")));
    ReferenceCases.Check(ReferenceCases.Find(name), Subject.Of(compiled.GetTypes().Single(Subject.IsLoss)));
}

Console.WriteLine(
    $"{ReferenceCases.Names.Length} reference cases agree on {RuntimeInformation.FrameworkDescription}, {RuntimeInformation.ProcessArchitecture}, with {Vector<byte>.Count * 8}-bit vectors."
);
return 0;
