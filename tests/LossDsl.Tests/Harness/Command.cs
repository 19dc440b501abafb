using System.Diagnostics;

namespace LossDsl.Tests.Harness;

internal sealed record Outcome(int ExitCode, string Output, string Errors)
{
    public string Succeeded()
    {
        Assert.True(ExitCode == 0, $"Exit code {ExitCode}.\n{Output}\n{Errors}");
        return Output;
    }
}

internal static class Command
{
    /// <summary>Runs a sample that was built along with the tests.</summary>
    public static Outcome Sample(string name, params string[] arguments) => Dotnet([SamplePath(name), .. arguments]);

    public static string SamplePath(string name) =>
        Repository.In($"samples/{name}/bin/{Repository.Configuration}/net10.0/{(name == "CopyNumber" ? "cnloss" : name)}.dll");

    public static string? SkipWithout(string program) =>
        (Environment.GetEnvironmentVariable("PATH") ?? "")
            .Split(Path.PathSeparator)
            .Any(folder => File.Exists(Path.Combine(folder, program)))
            ? null
            : $"{program} is not installed.";

    public static Outcome Dotnet(string[] arguments, string? folder = null, params (string Name, string Value)[] environment) =>
        Run("dotnet", arguments, folder, environment);

    public static Outcome Run(string program, string[] arguments, string? folder = null, params (string Name, string Value)[] environment)
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            WorkingDirectory = folder,
        };

        // The test run's own MSBuild settings must not leak into a nested build, and that must leave no server holding our pipes.
        foreach (
            string name in start.Environment.Keys.Where(name => name.Contains("MSBUILD", StringComparison.OrdinalIgnoreCase)).ToArray()
        )
        {
            start.Environment.Remove(name);
        }

        start.Environment["MSBUILDDISABLENODEREUSE"] = "1";
        foreach (var (name, value) in environment)
            start.Environment[name] = value;

        using Process process = Process.Start(start)!;
        Task<string> errors = process.StandardError.ReadToEndAsync();
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return new(process.ExitCode, output.ReplaceLineEndings("\n"), errors.Result);
    }
}

/// <summary>A fact that is skipped where a program is not on the path.</summary>
internal sealed class InstalledFactAttribute : FactAttribute
{
    public InstalledFactAttribute(string program, bool isSweep = false) =>
        Skip = Command.SkipWithout(program) ?? (isSweep ? Sweeps.Skip : null);
}

/// <summary>A theory that is skipped where a program is not on the path.</summary>
internal sealed class InstalledTheoryAttribute : TheoryAttribute
{
    public InstalledTheoryAttribute(string program) => Skip = Command.SkipWithout(program);
}
