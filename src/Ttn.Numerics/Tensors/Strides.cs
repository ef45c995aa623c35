namespace Ttn.Numerics.Tensors;

/// <summary>
/// Where the values of one matrix index lie in memory. With i counted from <paramref name="Start"/>, the offset is
/// (i / Run) · Jump + (i % Run) · Step. Two levels are enough to see any axis of a tensor as rows without moving it.
/// </summary>
internal readonly record struct Strides(long Count, long Step, long Run = long.MaxValue, long Jump = 0, long Start = 0)
{
    /// <summary>If some values were picked, their rising offsets, in place of the formula.</summary>
    private long[]? Picked { get; init; }

    /// <summary>Whether one stride describes it.</summary>
    public bool IsEven => Run == long.MaxValue;

    /// <summary>How many neighbouring values lie side by side.</summary>
    public long Contiguous => Step == 1 ? Math.Min(Run, Count) : 1;

    public long this[long index] => Picked is not null ? Picked[Start + index]
        : IsEven ? (Start + index) * Step
        : (Start + index) / Run * Jump + (Start + index) % Run * Step;

    /// <summary>Contiguous runs, <paramref name="jump"/> apart.</summary>
    public static Strides InRuns(long count, long run, long jump) =>
        run == count || run == jump ? new Strides(count, 1) : run == 1
            ? new Strides(count, jump)
            : new Strides(count, 1, run, jump);

    public Strides Range(long start, long count) => this with { Start = Start + start, Count = count };

    /// <summary>Only these values, which must rise.</summary>
    public Strides Pick(int[] values)
    {
        long[] offsets = new long[values.Length];
        for (int i = 0; i < offsets.Length; i++)
            offsets[i] = this[values[i]];
        return new Strides(values.Length, Step) { Picked = offsets };
    }

    /// <summary>The offsets of so many successive values, and then the last one again until the span is full.</summary>
    public void FillPadded(long first, int count, Span<long> offsets)
    {
        Fill(first, offsets[..count]);
        for (int i = count; i < offsets.Length; i++)
            offsets[i] = offsets[count - 1];
    }

    /// <summary>The offsets of successive values, without a division for each.</summary>
    public void Fill(long first, Span<long> offsets)
    {
        if (Picked is not null)
        {
            Picked.AsSpan((int)(Start + first), offsets.Length).CopyTo(offsets);
            return;
        }

        long offset = this[first], step = Step, left = IsEven ? Run : Run - (Start + first) % Run;
        for (int i = 0; i < offsets.Length; (offset, left) = (offset + Jump - Run * step, Run))
        {
            for (int end = i + (int)Math.Min(left, offsets.Length - i); i < end; i++, offset += step)
                offsets[i] = offset;
        }
    }
}
