using System.Reflection;
using System.Runtime.Loader;

namespace LossDsl.Benchmarks;

/// <summary>The rows of <see cref="PathCosts"/> as another checkout's generator and runtime make them, to race in this process.</summary>
internal sealed class EarlierRelease(string folder) : AssemblyLoadContext
{
    /// <summary>Null unless LOSSDSL_EARLIER names that checkout.</summary>
    public static (string Name, Func<Func<double>> Prepare)[]? Rows(string root)
    {
        if (Environment.GetEnvironmentVariable("LOSSDSL_EARLIER") is not { } checkout)
            return null;

        string project = Path.Combine(root, "tests/LossDsl.Benchmarks.Earlier"),
            folder = Path.Combine(project, "bin/Release/net10.0");
        Shell.Run("dotnet", "build", project, "-c", "Release", $"-p:Earlier={Path.GetFullPath(checkout)}");
        Assembly twin = new EarlierRelease(folder).LoadFromAssemblyName(new("LossDsl.Benchmarks.Earlier"));
        return ((string, Func<Func<double>>)[])
            twin.GetType(typeof(PathCosts).FullName!)!.GetMethod(nameof(PathCosts.Rows))!.Invoke(null, null)!;
    }

    protected override Assembly? Load(AssemblyName assemblyName) =>
        Path.Combine(folder, assemblyName.Name + ".dll") is var path && File.Exists(path) ? LoadFromAssemblyPath(path) : null;
}
