using static System.FormattableString;

namespace Ttn.Jobs.Running;

/// <summary>Follows the largest bond of a job's pilots and runs, to tell early when it will not end.</summary>
internal sealed class GrowthWatch
{
    /// <summary>Bonds under this cost so little that their growth says nothing yet.</summary>
    private const int Noticeable = 64;

    /// <summary>An expected bond from here on is beyond any machine: one matrix of it takes terabytes.</summary>
    private const double HopelessBits = 19;

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(5), Period = TimeSpan.FromSeconds(1);

    /// <summary>Each new height of the bond, with the share of the gates at which it was reached.</summary>
    private readonly List<(double Share, int Bond)> heights = [(0, 1)];
    private double boundBits = double.PositiveInfinity;

    public void Hear(int done, int total, int bond)
    {
        lock (heights)
        {
            if (bond > heights[^1].Bond)
                heights.Add((Math.Max(heights[^1].Share, (double)done / total), bond));
        }
    }

    /// <summary>The tree is chosen, and no bond of it can have more bits than these.</summary>
    public void Bound(double bits)
    {
        lock (heights)
            boundBits = bits;
    }

    /// <summary>What is to be expected, if the bond has doubled twice within the last quarter of the gates; else null.</summary>
    public string? Warning()
    {
        lock (heights)
        {
            (double share, int bond) = heights[^1];
            (double earlier, int smaller) = heights.FindLast(height => 4L * height.Bond <= bond);
            if (bond < Noticeable || share - earlier > 0.25)
                return null;
            double bits = Math.Log2(bond), rate = (bits - Math.Log2(smaller)) / Math.Max(0.02, share - earlier);
            double last = Math.Min(boundBits, bits + rate * (1 - share));
            if (last < Math.Min(bits + 2, HopelessBits))
                return null;
            double size = Math.Pow(2, Math.Round(last)), slower = Math.Pow(size / bond, 3);
            string end = last >= HopelessBits
                ? "outgrow any machine"
                : Invariant($"reach {size:N0}, where a gate takes {slower:N0} times as long");
            return Invariant(
                $"The bonds keep doubling: {bond:N0} within {100 * share:0}% of the gates. At that rate they {end}. ")
                + "--time 60s would give an answer with its fidelity; so would --min-fidelity F, if F is within reach.";
        }
    }

    /// <summary>Warns at most once, after a few seconds and before the watch is disposed.</summary>
    public IDisposable Watch(Action<string> warn)
    {
        int warnings = 0;
        void Look(object? state)
        {
            if (Warning() is { } warning && Interlocked.Increment(ref warnings) == 1)
                warn(warning);
        }

        return new Timer(Look, null, Patience, Period);
    }
}
