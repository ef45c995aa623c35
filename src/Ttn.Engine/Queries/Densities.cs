using Ttn.Circuits.Model;
using Ttn.Circuits.Text;
using Ttn.Engine.Conducting;
using Ttn.Engine.Nodes;
using Ttn.Engine.Outputs;
using Ttn.Engine.Storage;
using Ttn.Numerics.Algebra;
using Ttn.Numerics.Kernels;
using Ttn.Numerics.Tensors;

namespace Ttn.Engine.Queries;

/// <summary>Reduced density matrices, as rows. The i-th of the qubits is bit i of an index, as in Qiskit.</summary>
internal static class Densities
{
    public const int MostQubits = 6;

    private static readonly Complex[] PowersOfI = [1, Complex.ImaginaryOne, -1, -Complex.ImaginaryOne];

    /// <exception cref="InputException">These are not a few distinct qubits of the state.</exception>
    public static void Check(IReadOnlyList<int> qubits, int qubitCount)
    {
        if (qubits.Count > MostQubits)
            throw new InputException($"a density matrix of {qubits.Count} qubits goes over the limit of {MostQubits} qubits");
        var seen = new HashSet<int>();
        foreach (int qubit in qubits)
        {
            if ((uint)qubit >= qubitCount)
                throw new InputException($"the density matrix names qubit {qubit}, but the qubits are 0 to {qubitCount - 1}");
            if (!seen.Add(qubit))
                throw new InputException($"the density matrix names qubit {qubit} twice");
        }
    }

    /// <summary>One matrix product, if one node holds all the qubits, as a state vector does; else null.</summary>
    public static Complex[][]? WithinNode(StateFile file, IReadOnlyList<int> qubits)
    {
        StateIndex index = file.Header.Index;
        int[] wires = [.. qubits.Select(qubit => index.WireOf[qubit])];
        if (index.Tree.Span(wires) is not [int node])
            return null;
        using NodeState state = file.ReadNode(node);
        WireOrder.Change(state.Tensor, index.Tree.Qubits(node), [.. index.Tree.Qubits(node).Except(wires), .. wires]);
        int side = 1 << wires.Length;
        MatrixView kept = state.Tensor.Reshape([side, state.Tensor.Length / side]).Matrix;
        using var density = Tensor.Rent([side, side]);
        Products.Multiply(kept, kept.Adjoint, density.Matrix, new ProductForm(1, Weights: state.Weights));
        return [.. density.ToArray().Chunk(side)];
    }

    /// <summary>For any k qubits: ρ = Σ ⟨P⟩ P / 2^k over their 4^k Pauli strings.</summary>
    public static async Task<Complex[][]> ReadAsync(Conductor conductor, int[] wireOf, IReadOnlyList<int> qubits)
    {
        int side = 1 << qubits.Count;
        (int Qubit, Pauli Pauli)[][] strings =
            [.. Enumerable.Range(1, side * side - 1).Select(n => StringOf(qubits, n / side, n % side))];
        double[] values = [1, .. await Expectations.ReadAsync(conductor, wireOf, strings)];
        Complex[][] rows = [.. Enumerable.Range(0, side).Select(_ => new Complex[side])];
        for (int n = 0; n < values.Length; n++)
        {
            // With Y = iXZ, a string takes |c⟩ to i^|flip & sign| (-1)^|c & sign| |c ^ flip⟩.
            (int flip, int sign) = Math.DivRem(n, side);
            for (int column = 0; column < side; column++)
            {
                Complex phase = PowersOfI[(Bits.Count(flip & sign) + 2 * Bits.Count(column & sign)) % 4];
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
