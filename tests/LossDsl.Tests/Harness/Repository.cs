using System.Reflection;

namespace LossDsl.Tests.Harness;

internal static class Repository
{
    public static string Root { get; } = Metadata("RepositoryRoot");

    public static string Configuration { get; } = Metadata("Configuration");

    /// <summary>Whether to make the long sweeps too, as .ci/run does.</summary>
    public static bool IsThorough { get; } = Environment.GetEnvironmentVariable("LOSSDSL_TEST_THOROUGH") is not null;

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
    /// <param name="isLong">Whether it is also skipped unless the run is thorough.</param>
    public SharedFactAttribute(string path, bool isLong = false) =>
        Skip = Repository.SkipWithout(path) ?? (isLong && !Repository.IsThorough ? "It takes minutes, so it is left to .ci/run." : null);
}

/// <summary>A theory that is skipped where a file of ../shared is absent.</summary>
internal sealed class SharedTheoryAttribute : TheoryAttribute
{
    public SharedTheoryAttribute(string path) => Skip = Repository.SkipWithout(path);
}
