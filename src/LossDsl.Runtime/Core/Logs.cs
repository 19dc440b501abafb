using System.Numerics.Tensors;

namespace LossDsl;

/// <summary>Arithmetic on rows of logarithms.</summary>
internal static class Logs
{
    /// <summary>
    /// Makes each row's greatest logarithm 0 and then applies its weight, so that a constant in the row cannot round away what is
    /// added later. Returns the weighted sum of what was subtracted.
    /// </summary>
    public static double SubtractTops(Span<double> logs, int width, ReadOnlySpan<double> weights = default)
    {
        double removed = 0;
        for (int index = 0; index < logs.Length / width; index++)
        {
            Span<double> row = logs.Slice(index * width, width);
            double top = Math.Max(TensorPrimitives.Max<double>(row), double.MinValue),
                weight = weights.IsEmpty ? 1 : weights[index];

            // A weight of zero drops even an impossible observation.
            foreach (ref double log in row)
                log = weight > 0 ? weight * (log - top) : 0;

            removed += weight * top;
        }

        return removed;
    }

    /// <summary>Turns logarithms into shares of their sum, and returns the logarithm of that sum. All are zero if it is.</summary>
    public static double Softmax(Span<double> values)
    {
        double top = TensorPrimitives.Max<double>(values);
        if (double.IsNegativeInfinity(top))
        {
            values.Clear();
            return top;
        }

        // Beside a value that underflows, TensorPrimitives.Exp rounds the others one way before the JIT optimises it and another after.
        foreach (ref double value in values)
            value = Math.Exp(value - top);

        double sum = TensorPrimitives.Sum<double>(values);
        TensorPrimitives.Divide(values, sum, values);
        return top + Math.Log(sum);
    }
}
