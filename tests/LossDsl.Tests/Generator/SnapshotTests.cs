namespace LossDsl.Tests.Generator;

/// <summary>The snapshots guard how the generated code reads. Whether it is right is for the exactness tests.</summary>
public class SnapshotTests
{
    [Fact]
    public Task TwoStates() =>
        Snapshot(
            """
            enum Coin { Fair, Loaded }
            [StateSpace<Coin>] partial class Casino;
            [MarkovLoss<Casino>(FalseTransition = 3)] partial class Accusation;
            """
        );

    [Fact]
    public Task FourStatesWithExceptions() =>
        Snapshot(
            """
            namespace Lab;

            enum Copy { Deleted, Loss, Normal, Gain }

            [StateSpace<Copy>]
            [Forbid(From = Copy.Deleted, To = Copy.Gain)]
            partial class CopyNumber;

            [MarkovLoss<CopyNumber>(FalseCall = 1, FalseTransition = 5, FalseHold = 1)]
            [CallCost(20, Truth = Copy.Deleted)]
            [FalseTransitionCost(1, To = Copy.Deleted)]
            [FalseHoldCost(10, From = Copy.Normal, To = Copy.Deleted)]
            partial class ScreeningLoss;
            """
        );

    [Fact]
    public Task LoopedStates() =>
        Snapshot(
            """
            enum Floor { Ground, First, Second, Third, Fourth, Fifth, Sixth, Seventh, Eighth, Ninth, Tenth, Eleventh, Twelfth, Thirteenth, Fourteenth, Fifteenth, Roof }
            [StateSpace<Floor>, Forbid(From = Floor.Ground, To = Floor.Roof)] partial class Building;
            [MarkovLoss<Building>(FalseTransition = 4), DistanceCost(CostKind.Call, 1)] partial class Stairs;
            """
        );

    private static SettingsTask Snapshot(string source)
    {
        var build = new Build(source);
        Assert.Empty(build.Diagnostics);
        return Verify(string.Join("\n", build.Generated)).UseDirectory("Snapshots").DisableDiff();
    }
}
