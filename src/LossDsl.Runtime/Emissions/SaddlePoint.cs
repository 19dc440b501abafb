using MathNet.Numerics;

namespace LossDsl;

/// <summary>The parts of Loader's saddle-point form of a count's probability. None is a difference of two large numbers.</summary>
internal static class SaddlePoint
{
    /// <summary>ln x! - (x ln x - x), for x above zero.</summary>
    public static double FactorialRest(double x)
    {
        if (x < 16)
            return SpecialFunctions.GammaLn(x + 1) - x * Math.Log(x) + x;

        double r = 1 / (x * x);
        return Constants.LogSqrt2Pi + Math.Log(x) / 2 + (1.0 / 12 - r * (1.0 / 360 - r * (1.0 / 1260 - r * (1.0 / 1680 - r / 1188)))) / x;
    }

    /// <summary>x (e - ln(1 + e)). The caller has both e and ln(1 + e) more exactly than either can be found from the other.</summary>
    public static double Deviance(double x, double excess, double logRatio)
    {
        if (Math.Abs(excess) > 0.1)
            return x * (excess - logRatio);

        double v = excess / (2 + excess),
            sum = 0;
        for (int power = 13; power >= 3; power -= 2)
            sum = (sum + 1.0 / power) * v * v;

        return x * v * (excess - 2 * sum);
    }

    /// <summary>The same in lanes, for x = 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vec Deviance(Vec excess, Vec logRatio)
    {
        Vec v = excess / (new Vec(2) + excess),
            r = v * v,
            sum = r * (new Vec(1.0 / 3) + r * (new Vec(1.0 / 5) + r * (new Vec(1.0 / 7) + r * (new Vec(1.0 / 9) + r * (1.0 / 11)))));
        return Vector.ConditionalSelect(Vector.GreaterThan(Vector.Abs(excess), new Vec(0.1)), excess - logRatio, v * (excess - 2 * sum));
    }
}
