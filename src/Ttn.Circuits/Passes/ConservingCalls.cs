using Ttn.Circuits.Gates;
using Ttn.Circuits.Model;
using static Ttn.Circuits.Gates.SmallMatrix;

namespace Ttn.Circuits.Passes;

/// <summary>
/// Multiplies out the call of a two-qubit gate that a file defines, if the whole conserves the number of ones or its parity. The
/// one-qubit gates at the ends of its body do not, and fused into the neighbouring calls they would hide the law from the nodes.
/// </summary>
internal static class ConservingCalls
{
    public static Circuit Fuse(Circuit circuit)
    {
        List<Operation> fused = new(circuit.Opening.Count);
        for (int start = 0, end; start < circuit.Opening.Count; start = end)
        {
            GateOrigin? origin = (circuit.Opening[start] as Gate)?.Origin;
            end = start + 1;
            while (origin is not null && end < circuit.Opening.Count
                && ReferenceEquals((circuit.Opening[end] as Gate)?.Origin, origin))
                end++;
            if (end - start > 2 && Whole(circuit.Opening, start, end) is { } whole)
            {
                fused.Add(whole);
                continue;
            }

            for (int at = start; at < end; at++)
                fused.Add(circuit.Opening[at]);
        }

        return circuit with { Opening = fused };
    }

    private static Gate? Whole(IReadOnlyList<Operation> gates, int start, int end)
    {
        var product = new PairProduct();
        for (int at = start; at < end; at++)
        {
            if (!product.TryAdd((Gate)gates[at]))
                return null;
        }

        // An entry's index holds the bits of its row and of its column, so an odd one changes the parity.
        Complex[] matrix = Array.ConvertAll(product.Gate.Matrix, entry => IsNegligible(entry) ? 0 : entry);
        for (int i = 0; i < matrix.Length; i++)
        {
            if (int.PopCount(i) % 2 == 1 && matrix[i] != 0)
                return null;
        }

        return product.Gate is { Targets.Length: 2 } pair ? pair with { Matrix = matrix } : null;
    }
}
