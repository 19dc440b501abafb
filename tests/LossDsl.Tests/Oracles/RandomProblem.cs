namespace LossDsl.Tests.Oracles;

public enum Temper
{
    /// <summary>Forgets within tens of sites.</summary>
    Ordinary,

    /// <summary>One probability for every change, as the linear-time step needs.</summary>
    Sticky,

    /// <summary>Weak evidence and rare changes, so that every guessed join is wrong.</summary>
    LongMemory,

    /// <summary>Zeros, impossible states and evidence beyond the range of doubles.</summary>
    Extreme,
}

internal static class RandomProblem
{
    /// <summary>The data always fit one path, which is drawn along with them.</summary>
    public static Problem Draw(Random random, int states, int sites, Temper temper, Func<int, int, bool>? allows = null)
    {
        allows ??= (_, _) => true;
        var transitions = new double[states, states];
        for (int from = 0; from < states; from++)
        {
            int[] targets = [.. Enumerable.Range(0, states).Where(to => allows(from, to))];
            int kept = targets[random.Next(targets.Length)];
            double[] row = [.. targets.Select(to => Weight(random, temper, to == from, to == kept))];
            for (int i = 0; i < row.Length; i++)
                transitions[from, targets[i]] = row[i] / row.Sum();
        }

        int state = random.Next(states);
        double[] initial =
        [
            .. Enumerable
                .Range(0, states)
                .Select(k => temper == Temper.Extreme && k != state && random.Next(2) == 0 ? 0 : 0.1 + random.NextDouble()),
        ];
        var logs = new double[sites * states];
        for (int site = 0; site < sites; site++)
        {
            for (int k = 0; k < states; k++)
                logs[site * states + k] = LogLikelihood(random, temper, k == state);

            if (!(transitions[state, state] > 0) || random.Next(temper == Temper.LongMemory ? 700 : 20) == 0)
                state = random.GetItems<int>([.. Enumerable.Range(0, states).Where(to => transitions[state, to] > 0)], 1)[0];
        }

        return new([.. initial.Select(weight => weight / initial.Sum())], transitions, logs);
    }

    private static double Weight(Random random, Temper temper, bool holds, bool isKept) =>
        temper switch
        {
            Temper.Sticky => holds ? 50 : 1,
            Temper.LongMemory => holds ? 1 : 1e-9 * (1 + random.NextDouble()),
            Temper.Extreme when !isKept && random.Next(holds ? 8 : 2) == 0 => random.Next(4) == 0 ? 1e-250 : 0,
            _ => (holds ? 10 : 0) + random.NextDouble(),
        };

    private static double LogLikelihood(Random random, Temper temper, bool isTrue) =>
        temper switch
        {
            Temper.LongMemory => -0.02 * random.NextDouble() - (isTrue ? 0 : 0.002),
            Temper.Extreme when random.Next(12) == 0 => !isTrue && random.Next(3) == 0
                ? double.NegativeInfinity
                : -1500 * random.NextDouble(),
            _ => -3 * random.NextDouble() - (isTrue ? 0 : 1),
        };
}
