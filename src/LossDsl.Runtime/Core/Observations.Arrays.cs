using System.Runtime.InteropServices;

namespace LossDsl;

// The other shapes in which programs hold their numbers. All but a rectangle of doubles are copied.
public readonly ref partial struct Observations
{
    /// <summary>Single-precision numbers, site by site.</summary>
    public static Observations From(ReadOnlySpan<float> values)
    {
        var doubles = new double[values.Length];
        System.Numerics.Tensors.TensorPrimitives.ConvertChecked<float, double>(values, doubles);
        return new(doubles);
    }

    /// <summary>A row for each site.</summary>
    public static Observations From(double[,] rows) => new(Flat(rows)) { Width = rows.GetLength(1) };

    /// <summary>A row for each site.</summary>
    public static Observations From(float[,] rows) => From(Flat(rows)) with { Width = rows.GetLength(1) };

    /// <summary>A row for each site. One that is null or empty is missing.</summary>
    public static Observations From(IEnumerable<double[]?> rows) => Joined(rows);

    /// <summary>A row for each site. One that is null or empty is missing.</summary>
    public static Observations From(IEnumerable<float[]?> rows) => Joined(rows);

    /// <summary>One sequence.</summary>
    public static implicit operator Observations(float[] values) => From(values ?? throw new ArgumentNullException(nameof(values)));

    /// <summary>One sequence, with a row for each site.</summary>
    [CLSCompliant(false)]
    public static implicit operator Observations(double[,] rows) => From(rows);

    /// <summary>One sequence, with a row for each site.</summary>
    [CLSCompliant(false)]
    public static implicit operator Observations(float[,] rows) => From(rows);

    /// <summary>One sequence, with a row for each site.</summary>
    [CLSCompliant(false)]
    public static implicit operator Observations(double[]?[] rows) => From(rows);

    /// <summary>One sequence, with a row for each site.</summary>
    [CLSCompliant(false)]
    public static implicit operator Observations(float[]?[] rows) => From(rows);

    private static ReadOnlySpan<T> Flat<T>(T[,] rows)
    {
        ArgumentNullException.ThrowIfNull(rows);
        return MemoryMarshal.CreateReadOnlySpan(ref Unsafe.As<byte, T>(ref MemoryMarshal.GetArrayDataReference(rows)), rows.Length);
    }

    private static Observations Joined<T>(IEnumerable<T[]?> rows)
        where T : INumber<T>
    {
        ArgumentNullException.ThrowIfNull(rows);
        T[]?[] all = [.. rows];
        int width = Array.Find(all, row => row?.Length > 0)?.Length ?? 0;
        if (width == 0 && all.Length > 0)
            throw new ArgumentException("Every row is null or empty, so none shows how many numbers a site has.", nameof(rows));

        var values = new double[Check.TableSize(all.Length, width, "A table of observations")];
        for (int site = 0; site < all.Length; site++)
        {
            T[] row = all[site] ?? [];
            if (row.Length > 0 && row.Length != width)
            {
                throw new ArgumentException(
                    Invariant($"The row of site {site} has {row.Length} numbers, but the first has {width}.")
                        + " Each row is one site. If yours are whole sequences, lay them end to end and give their Lengths.",
                    nameof(rows)
                );
            }

            for (int column = 0; column < width; column++)
                values[site * width + column] = row.Length == 0 ? double.NaN : double.CreateChecked(row[column]);
        }

        return new(values) { Width = width };
    }
}
