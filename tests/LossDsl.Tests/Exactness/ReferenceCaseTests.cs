namespace LossDsl.Tests.Exactness;

[Trait("Width", "Every")]
public class ReferenceCaseTests
{
    public static TheoryData<string> Names => [.. ReferenceCases.Names];

    [Theory]
    [MemberData(nameof(Names))]
    public void GeneratedCodeGivesTheReferenceAnswer(string name) =>
        ReferenceCases.Check(ReferenceCases.Find(name), new Build(ReferenceCases.Source(name)).Subject());
}
