namespace CustomModel;

internal enum Mode
{
    Smooth,
    Rattling,
}

[StateSpace<Mode>]
internal sealed partial class Machine;

[MarkovLoss<Machine>(FalseTransition = 2)]
[CallCost(3, Truth = Mode.Rattling)]
internal sealed partial class MaintenanceLoss;
