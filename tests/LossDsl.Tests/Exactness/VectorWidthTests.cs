using System.Numerics;

namespace LossDsl.Tests.Exactness;

/// <summary>The runtime fixes the vector width at start-up, so each width gets a process of its own.</summary>
public class VectorWidthTests
{
    private const string ExpectedWidth = "LOSSDSL_TEST_WIDTH";

    private static readonly string[] Quick =
    [
        nameof(ReferenceCaseTests),
        nameof(Generator.ReleaseTests),
        nameof(Runtime.EmissionTests),
        nameof(ShortSequenceTests),
        nameof(VectorWidthTests),
    ];

    /// <summary>Repeating every exactness test at three more widths doubles a run's time, so that is left to .ci/run.</summary>
    private static readonly bool IsThorough = Environment.GetEnvironmentVariable("LOSSDSL_TEST_THOROUGH") is not null;

    [Theory]
    [InlineData("DOTNET_MaxVectorTBitWidth", "128", "128")]
    [InlineData("DOTNET_MaxVectorTBitWidth", "512", "widest")]
    [InlineData("DOTNET_EnableHWIntrinsic", "0", "none")]
    public void TheExactnessTestsPassAtOtherWidths(string variable, string value, string width)
    {
        string[] arguments =
        [
            "test",
            typeof(VectorWidthTests).Assembly.Location,
            "--filter",
            IsThorough ? "Width=Every" : $"Width=Every&({string.Join('|', Quick.Select(name => $"FullyQualifiedName~{name}"))})",
            "-e",
            $"{variable}={value}",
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
                "widest" => Vector<double>.Count == 8 || !System.Runtime.Intrinsics.Vector512.IsHardwareAccelerated,
                _ => Vector<double>.Count is 2 or 4 or 8,
            }
        );
    }
}
