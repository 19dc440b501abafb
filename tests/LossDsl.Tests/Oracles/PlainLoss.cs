namespace LossDsl.Tests.Oracles;

/// <summary>A loss as plain tables, and its definition as a sum over sites and neighbours.</summary>
internal sealed class PlainLoss
{
    private readonly double[,] _call;
    private readonly double[,,,] _pair;
    private readonly bool[,] _allowed;

    public PlainLoss(int states, Func<int, int, double> call, Func<int, int, int, int, double> pair, Func<int, int, bool> allows)
    {
        (_call, _pair, _allowed) = (new double[states, states], new double[states, states, states, states], new bool[states, states]);
        foreach (int[] cell in Enumeration.Paths(states, 2))
            (_call[cell[0], cell[1]], _allowed[cell[0], cell[1]]) = (call(cell[0], cell[1]), allows(cell[0], cell[1]));

        foreach (int[] cell in Enumeration.Paths(states, 4))
            _pair[cell[0], cell[1], cell[2], cell[3]] = pair(cell[0], cell[1], cell[2], cell[3]);
    }

    public static PlainLoss Of(RandomLoss loss) => new(loss.States, loss.Call, loss.Pair, loss.Allows);

    public bool Allows(int from, int to) => _allowed[from, to];

    public double Call(Settings settings, int site, int truth, int called) =>
        _call[truth, called] * settings.CallWeight * (settings.SiteWeights?[site] ?? 1);

    public double Pair(Settings settings, int site, int a, int b, int j, int k) =>
        _pair[a, b, j, k] * (j == k ? settings.HoldWeight : settings.TransitionWeight) * (settings.BoundaryWeights?[site] ?? 1);

    public LossBreakdown Loss(Settings settings, int[] truth, int[] report)
    {
        double calls = 0,
            changes = 0,
            holds = 0;
        for (int i = 0; i < truth.Length; i++)
        {
            calls += Call(settings, i, truth[i], report[i]);
            if (i + 1 == truth.Length)
                break;

            double cost = Pair(settings, i, truth[i], truth[i + 1], report[i], report[i + 1]);
            if (report[i] == report[i + 1])
            {
                holds += cost;
            }
            else
            {
                changes +=
                    truth[i] == truth[i + 1] && ChangesNear(truth, i, settings.Tolerance)
                        ? settings.NearMissCost * (settings.BoundaryWeights?[i] ?? 1)
                        : cost;
            }
        }

        return new(calls, changes, holds);
    }

    private static bool ChangesNear(int[] truth, int site, int tolerance) =>
        tolerance > 0
        && truth.AsSpan(Math.Max(0, site - tolerance)..Math.Min(truth.Length, site + 2 + tolerance)).ContainsAnyExcept(truth[site]);
}
