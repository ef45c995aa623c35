using Ttn.Numerics.Kernels;
using Ttn.Numerics.Tensors;

namespace Ttn.Engine.Queries;

/// <summary>The order of a node's wires, of which the i-th is bit i of its tensor's first index.</summary>
internal static class WireOrder
{
    private static readonly Complex[] Swap = [1, 0, 0, 0, 0, 0, 1, 0, 0, 1, 0, 0, 0, 0, 0, 1];

    /// <summary>Swaps the tensor's bits, in place, until its wires are in the wanted order.</summary>
    public static void Change(Tensor tensor, IEnumerable<int> given, IReadOnlyList<int> wanted)
    {
        int[] wires = [.. given];
        var swaps = new List<BitOperator>();
        for (int bit = 0; bit < wires.Length; bit++)
        {
            int from = Array.IndexOf(wires, wanted[bit]);
            if (from == bit)
                continue;
            swaps.Add(new BitOperator([from, bit], Swap));
            (wires[bit], wires[from]) = (wires[from], wires[bit]);
        }

        GateKernel.Apply(tensor, swaps);
    }
}
