using System.Reflection;

namespace LossDsl.Tests.Harness;

internal static class Repository
{
    public static string Root { get; } = Metadata("RepositoryRoot");

    public static string Configuration { get; } = Metadata("Configuration");

    /// <summary>Real data, which is not part of the repository.</summary>
    public static string Shared(string path = "") => Path.GetFullPath(Path.Combine(Root, "..", "shared", path));

    public static string In(string path) => Path.Combine(Root, path);

    public static string? SkipWithout(string path) => Path.Exists(Shared(path)) ? null : $"../shared/{path} is absent.";

    private static string Metadata(string key) =>
        typeof(Repository).Assembly.GetCustomAttributes<AssemblyMetadataAttribute>().Single(attribute => attribute.Key == key).Value!;
}

/// <summary>A fact that is skipped where a file of ../shared is absent.</summary>
internal sealed class SharedFactAttribute : FactAttribute
{
    public SharedFactAttribute(string path, bool isSweep = false) => Skip = Repository.SkipWithout(path) ?? (isSweep ? Sweeps.Skip : null);
}

/// <summary>A theory that is skipped where a file of ../shared is absent.</summary>
internal sealed class SharedTheoryAttribute : TheoryAttribute
{
    public SharedTheoryAttribute(string path) => Skip = Repository.SkipWithout(path);
}
