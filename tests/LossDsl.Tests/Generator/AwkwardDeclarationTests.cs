using System.Globalization;
using System.Runtime.Loader;
using LossDsl.Tests.Exactness;
using LossDsl.Tests.Oracles;
using Microsoft.CodeAnalysis;

namespace LossDsl.Tests.Generator;

/// <summary>Declarations of kinds that have broken other generators. Each good one has two states and prices missing the second at 2.5.</summary>
public class AwkwardDeclarationTests
{
    private const string Enum = "enum E { A, B } ",
        Space = "[StateSpace<E>] partial class S; ";
    private const string Loss = "[MarkovLoss<S>, CallCost(2.5, Truth = E.B)] partial class L; ",
        All = Enum + Space + Loss;

    [Theory]
    [InlineData(All)]
    [InlineData("partial struct O { " + All + "}")]
    [InlineData("readonly ref partial struct O { " + All + "}")]
    [InlineData("partial record O(int X) { internal partial record struct P { " + All + "} }")]
    [InlineData("partial interface I { " + All + "}")]
    [InlineData(Enum + Space + "partial class O<T> where T : struct { " + Loss + "}")]
    [InlineData(Enum + "partial interface I<T> { " + Space + "} [MarkovLoss<I<string>.S>, CallCost(2.5, Truth = E.B)] partial class L;")]
    [InlineData("namespace One { " + All + "} namespace one { " + All + "} namespace @class.@event { " + All + "}")]
    [InlineData(
        All
            + "[MarkovLoss<S>, CallCost(2.5, Truth = E.B)] partial class L<T>; [MarkovLoss<S>, CallCost(2.5, Truth = E.B)] partial class @l;"
    )]
    [InlineData(Enum + Space + "[MarkovLoss<S>] partial class L; ¶ [CallCost(2.5, Truth = E.B)] partial class L;")]
    [InlineData("enum E { @class, System } " + Space + "[MarkovLoss<S>, CallCost(2.5, Truth = E.System)] partial class @int;")]
    [InlineData("enum E { States, Hmm } " + Space + "[MarkovLoss<S>, CallCost(2.5, Truth = E.Hmm)] partial class L;")]
    [InlineData("enum E { Row, Matrix } " + Space + "[MarkovLoss<S>, CallCost(2.5, Truth = E.Matrix)] partial class L;")]
    [InlineData("enum E { _1, Equals } " + Space + "[MarkovLoss<S>, CallCost(2.5, Truth = E.Equals)] partial class L;")]
    [InlineData("enum E { B_, B } " + Space + Loss)]
    [InlineData("enum E { _, Größe } " + Space + "[MarkovLoss<S>, CallCost(2.5, Truth = E.Größe)] partial class L;")]
    [InlineData("enum E : long { A = long.MaxValue, B = long.MinValue } " + Space + Loss)]
    [InlineData("enum E : byte { A = 200, B = 3 } " + Space + Loss)]
    [InlineData("enum E : sbyte { [System.Obsolete(\"no\", true)] A = -5, B } " + Space + Loss)]
    [InlineData("enum E { [System.Obsolete] A, B } " + Space + Loss)]
    [InlineData("enum E { [System.Obsolete(DiagnosticId = \"OLD1\")] A, B } " + Space + Loss)]
    [InlineData(
        "[StateSpace<S.E>] partial class S { internal enum E { A, B } } [MarkovLoss<S>, CallCost(2.5, Truth = S.E.B)] partial class L;"
    )]
    [InlineData(
        "namespace N { class System; class Vector; class Lanes; class Declared; class UnrolledChain; class LossDsl; "
            + All
            + "} class Vector<T>; class MethodImplAttribute;"
    )]
    [InlineData(
        "/// <summary>E.</summary>\npublic enum E {\n/// <summary>A.</summary>\nA,\n/// <summary>B.</summary>\nB } [StateSpace<E>] public sealed partial class S; [MarkovLoss<S>, CallCost(2.5, Truth = E.B)] public partial class L;"
    )]
    [InlineData("#pragma warning disable LOSS027\n" + Enum + Space + "[FalseHoldCost(1)]" + Loss)]
    public void ItCompilesWithoutAWarningAndDecodesExactly(string source) => Decodes(new(Build.Compile(source.Split('¶'))));

    [Theory]
    [InlineData("LOSS002", Enum + Space + "[MarkovLoss<S>] file partial class L;")]
    [InlineData("LOSS002", "file " + Enum + Space + Loss)]
    [InlineData("LOSS002", Enum + "[StateSpace<E>, MarkovLoss<S>] partial class S;")]
    [InlineData("LOSS002", "partial class O { private " + Enum + "[StateSpace<E>] internal partial class S; }")]
    [InlineData("LOSS001", Enum + "[StateSpace<E>] class S; " + Loss)]
    [InlineData(
        "LOSS006",
        "enum E { A, B = A } "
            + Space
            + Loss
            + "class Use { object Run() => new L { HoldWeight = 2 }.Decode(S.Chain(S.Uniform(), S.Sticky(1)), [0, 0]); }"
    )]
    [InlineData("LOSS009", Enum + Space + "[MarkovLoss<S>(FalseCall = 1 / 0.0)] partial class L;")]
    [InlineData("CS0117", Enum + Space + "[MarkovLoss<S>, CallCost(2, Truth = E.C)] partial class L;")]
    [InlineData("CS1729", Enum + Space + "[MarkovLoss<S>, CallCost(Truth = E.A)] partial class L;")]
    [InlineData("CS0246", Enum + Space + "[MarkovLoss<Sp>, CallCost(2)] partial class L;")]
    [InlineData("CS0579", Enum + Space + "[MarkovLoss<S>] partial class L; [MarkovLoss<S>] partial class L;")]
    [InlineData("CS0592", Enum + "[StateSpace<E>] partial struct S;")]
    public void ItGetsOneDiagnostic(string id, string source) => Assert.Equal(id, Assert.Single(new Build(source).Diagnostics).Id);

    [Fact]
    public void ADecimalCommaLocaleChangesNothing()
    {
        CultureInfo before = CultureInfo.CurrentCulture,
            commas = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        (commas.NumberFormat.NumberDecimalSeparator, commas.NumberFormat.NegativeSign) = (",", "\u2212");
        CultureInfo.CurrentCulture = commas;
        try
        {
            Decodes(new("enum E { [Level(-0.5)] A, [Level(1.5)] B } " + Space + Loss));
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }

    [Fact]
    public void ASpaceMayComeFromAnotherAssemblyThatSharesItsInternals()
    {
        string library =
            $$"""[assembly: System.Runtime.CompilerServices.InternalsVisibleTo("Friend")] enum E { A = 9, B = 1 } {{Space}} [MarkovLoss<S>] partial class Own;""";
        byte[] image = new Build(library).Image();
        AssemblyLoadContext.Default.LoadFromStream(new MemoryStream(image));
        Decodes(new(Build.Compile([Loss], name: "Friend").AddReferences(MetadataReference.CreateFromImage(image))));
    }

    [Fact]
    public void TheLargestSpaceDecodes()
    {
        Subject subject = new Build(
            $"enum E {{ {Diagnostics.LocationTests.Members(256)} }} {Space} [MarkovLoss<S>(FalseTransition = 0, FalseHold = 0)] partial class L;"
        ).Subject();
        Problem problem = RandomProblem.Draw(new(1), 256, 12, Temper.Ordinary);
        (problem.LogLikelihoods[255], problem.LogLikelihoods[5 * 256 + 255]) = (9, 9);
        var truth = new LogSpace(problem);
        int[] likeliest =
        [
            .. Enumerable.Range(0, 12).Select(site => Enumerable.Range(0, 256).MaxBy(state => truth.Marginals.Site(site, state))),
        ];
        Assert.Equal(likeliest, subject.Decode(problem, new(), isFused: true).Path);
        Agreement.Viterbi(subject, problem, truth.BestLogJoint());
    }

    [SweepFact]
    public void NoTruncationOfADeclarationCrashesTheGeneratorOrTheAnalyzers()
    {
        const string Source = """"
            enum E { [Level(1)] A, [Level(2)] B }
            [StateSpace<E>, Forbid(From = E.A, To = E.B)] partial class S;
            partial class O<T> { [MarkovLoss<S>(FalseCall = 2), DistanceCost(CostKind.FalseHold, 2, InLevels = true)]
            [CallCost(3, Truth = E.A), PairCost(cost: 1, CalledTo = E.B), CostTable(CostKind.Call, """
                truth\called A B
                A 0 1
                B 2 0
                """)] partial class L { object M() => S.Chain([1, 0], new double[,] { { 1, 0 }, { 0, 1 } }); } }
            """";
        var random = new Random(3);
        for (int trial = 0; trial < 150; trial++)
        {
            int start = random.Next(Source.Length),
                end = trial % 3 == 0 ? Source.Length : Math.Min(Source.Length, start + random.Next(1, 15));
            string cut = Source[..start] + Source[end..];
            Assert.All(new Build(cut).Diagnostics, found => Assert.False(found.Id is "CS8784" or "CS8785" or "AD0001", $"{found}\n{cut}"));
        }
    }

    private static void Decodes(Build build)
    {
        Assert.Empty(build.Diagnostics);
        Type[] losses = [.. build.Load().GetTypes().Where(Subject.IsLoss)];
        Assert.NotEmpty(losses);
        Problem problem = RandomProblem.Draw(new(7), 2, 6, Temper.Ordinary);
        var costs = new PlainLoss(
            2,
            (truth, called) =>
                truth == called ? 0
                : truth == 1 ? 2.5
                : 1,
            (a, b, j, k) => a == b == (j == k) ? 0 : 1,
            (_, _) => true
        );
        Assert.All(losses, loss => Agreement.WithEnumeration(Subject.Of(loss), costs, problem, new(), new(problem)));
    }
}
