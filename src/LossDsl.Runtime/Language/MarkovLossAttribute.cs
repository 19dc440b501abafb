namespace LossDsl;

/// <summary>Declares a partial class as a loss over a state space, with the costs that apply where no rule says otherwise.</summary>
/// <typeparam name="TSpace">A class marked with <see cref="StateSpaceAttribute{TState}"/>.</typeparam>
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class MarkovLossAttribute<TSpace> : Attribute
{
    /// <summary>The cost of calling a site wrongly. The default is 1.</summary>
    public double FalseCall { get; set; } = 1;

    /// <summary>The cost of reporting a change where the truth holds. The default is 1.</summary>
    public double FalseTransition { get; set; } = 1;

    /// <summary>The cost of holding where the truth changes. The default is 1.</summary>
    public double FalseHold { get; set; } = 1;

    /// <summary>The cost of reporting one change where the truth makes another. The default is 0.</summary>
    public double WrongTransition { get; set; }

    /// <summary>In place of <see cref="FalseCall"/>, the name of a <see cref="double"/> property of the loss that holds it.</summary>
    public string? FalseCallName { get; set; }

    /// <summary>In place of <see cref="FalseTransition"/>, the name of a <see cref="double"/> property of the loss that holds it.</summary>
    public string? FalseTransitionName { get; set; }

    /// <summary>In place of <see cref="FalseHold"/>, the name of a <see cref="double"/> property of the loss that holds it.</summary>
    public string? FalseHoldName { get; set; }

    /// <summary>In place of <see cref="WrongTransition"/>, the name of a <see cref="double"/> property of the loss that holds it.</summary>
    public string? WrongTransitionName { get; set; }
}
