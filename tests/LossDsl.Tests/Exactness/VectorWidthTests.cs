using System.Numerics;

namespace LossDsl.Tests.Exactness;

/// <summary>The runtime fixes the vector width at start-up, so each width gets a process of its own.</summary>
public class VectorWidthTests
{
    private const string ExpectedWidth = "LOSSDSL_TEST_WIDTH";

    [SweepTheory]
    [InlineData("DOTNET_MaxVectorTBitWidth", "128", "128")]
    [InlineData("DOTNET_EnableHWIntrinsic", "0", "none")]
    public void TheExactnessTestsPassAtOtherWidths(string variable, string value, string width) => Repeat(variable, value, width);

    [Avx512Fact]
    public void TheExactnessTestsPassAt512Bits() => Repeat("DOTNET_MaxVectorTBitWidth", "512", "512");

    private static void Repeat(string variable, string value, string width)
    {
        string[] arguments =
        [
            "test",
            typeof(VectorWidthTests).Assembly.Location,
            "--filter",
            "Width=Every",
            "-e",
            $"{variable}={value}",
            "-e",
            $"DOTNET_PreferredVectorBitWidth={(width == "512" ? 512 : 0)}",
            "-e",
            $"{ExpectedWidth}={width}",
        ];
        Assert.Matches(@"Failed:\s+0, Passed:\s+[1-9]\d\d", Command.Dotnet(arguments, null, ("DOTNET_CLI_UI_LANGUAGE", "en")).Succeeded());
    }

    [Fact]
    [Trait("Width", "Every")]
    public void TheProcessHasTheWidthThatWasAskedFor()
    {
        string? width = Environment.GetEnvironmentVariable(ExpectedWidth);
        Assert.True(
            width switch
            {
                "128" => Vector<double>.Count == 2,
                "none" => !Vector.IsHardwareAccelerated,
                "512" => Vector<double>.Count == 8,
                _ => Vector<double>.Count is 2 or 4 or 8,
            }
        );
    }
}

/// <summary>A sweep that is skipped on a processor without 512-bit vectors.</summary>
internal sealed class Avx512FactAttribute : FactAttribute
{
    public Avx512FactAttribute() => Skip = System.Runtime.Intrinsics.X86.Avx512F.IsSupported ? Sweeps.Skip : "The processor has no AVX-512.";
}
