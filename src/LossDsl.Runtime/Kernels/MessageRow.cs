namespace LossDsl.Kernels;

/// <summary>One message in each lane: on a shared scale, or with exponents on the wide-range path.</summary>
internal readonly unsafe struct MessageRow(Vec* values, Vec* exponents, int states)
{
    /// <summary>On the wide-range path.</summary>
    public WideLanes this[nint state]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new(values[state], exponents[state]);
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        set => (values[state], exponents[state]) = (value.Mantissa, value.Exponent);
    }

    /// <summary>Sets a lane to a message whose largest component is at most 1, and returns its total.</summary>
    public double Write(int lane, ReadOnlySpan<WideNumber> message)
    {
        for (int k = 0; k < states; k++)
        {
            if (exponents == null)
                Lanes.At(values + k, lane) = message[k].ToDouble(Lanes.MessageExponent);
            else
                (Lanes.At(values + k, lane), Lanes.At(exponents + k, lane)) = message[k];
        }

        return Total(lane);
    }

    /// <summary>Makes all states equal in every lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Flatten()
    {
        for (int k = 0; k < states; k++)
        {
            values[k] = new(exponents == null ? Lanes.MessageSize : 1);
            if (exponents != null)
                exponents[k] = Vec.Zero;
        }
    }

    public void Read(int lane, Span<WideNumber> message)
    {
        Read(lane, message, exponent: 0);
        WideNumber.Normalize(message);
    }

    /// <summary>A lane's message times 2^exponent.</summary>
    public void Read(int lane, Span<WideNumber> message, double exponent)
    {
        for (int k = 0; k < states; k++)
            message[k] = WideNumber.Of(Lanes.At(values + k, lane), exponent + Exponent(k, lane));
    }

    public double Total(int lane)
    {
        double total = 0;
        for (int k = 0; k < states; k++)
        {
            total +=
                exponents == null ? Lanes.At(values + k, lane) : new WideNumber(Lanes.At(values + k, lane), Exponent(k, lane)).ToDouble();
        }

        return total;
    }

    private double Exponent(int state, int lane) => exponents == null ? 0 : Lanes.At(exponents + state, lane);
}
