using Ttn.Circuits.Model;
using Ttn.Engine.Nodes;
using Ttn.Engine.Protocol;
using Ttn.Engine.Runs;
using Ttn.Numerics.Kernels;
using Ttn.Planning.Steps;

namespace Ttn.Engine.Outputs;

/// <summary>Reduced density matrices, as rows. The i-th of the qubits is bit i of an index, as in Qiskit.</summary>
internal static class Densities
{
    /// <summary>One product where one node holds all k qubits; else ρ = Σ ⟨P⟩ P / 2^k over their 4^k Pauli strings.</summary>
    public static async Task<Complex[][]> ReadAsync(TreeState state, IReadOnlyList<int> qubits)
    {
        int[] wires = [.. qubits.Select(qubit => state.WireOf[qubit])];
        if (state.Tree.Span(wires) is [int node])
        {
            var read = new ReadDensity(Array.ConvertAll(wires, state.Tree.BitOf));
            return [.. (await state.ReadAsync<Entries>(Step.At(node, read))).Values.Chunk(1 << qubits.Count)];
        }

        return await FromStringsAsync(qubits, strings => Expectations.ReadAsync(state, strings));
    }

    /// <summary>Of any state whose expectations can be read.</summary>
    public static async Task<Complex[][]> FromStringsAsync(IReadOnlyList<int> qubits, Func<PauliSum[], Task<double[]>> read)
    {
        int side = 1 << qubits.Count;
        PauliSum[] strings =
            [.. Enumerable.Range(0, side * side).Select(n => new PauliSum([new(1, StringOf(qubits, n / side, n % side))]))];
        double[] values = await read(strings);
        Complex[][] rows = [.. Enumerable.Range(0, side).Select(_ => new Complex[side])];
        for (int n = 0; n < values.Length; n++)
        {
            // With Y = iXZ, a string takes |c⟩ to i^|flip & sign| (-1)^|c & sign| |c ^ flip⟩.
            (int flip, int sign) = Math.DivRem(n, side);
            for (int column = 0; column < side; column++)
            {
                Complex phase = NodeReadings.PowersOfI[(Bits.Count(flip & sign) + 2 * Bits.Count(column & sign)) % 4];
                rows[column ^ flip][column] += values[n] / side * phase;
            }
        }

        return rows;
    }

    private static (int, Pauli)[] StringOf(IReadOnlyList<int> qubits, int flip, int sign) =>
    [
        .. Enumerable.Range(0, qubits.Count).Where(i => ((flip | sign) >> i & 1) != 0)
            .Select(i => (qubits[i], (flip >> i & 1) == 0 ? Pauli.Z : (sign >> i & 1) == 0 ? Pauli.X : Pauli.Y)),
    ];
}
