namespace NativeAot;

internal enum Step
{
    Low,
    Rest,
    High,
    Peak,
}

[StateSpace<Step>]
internal sealed partial class Signal;

[MarkovLoss<Signal>(FalseTransition = 5)]
internal sealed partial class StepLoss;
