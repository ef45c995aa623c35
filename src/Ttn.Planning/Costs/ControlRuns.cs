using Ttn.Circuits.Model;

namespace Ttn.Planning.Costs;

/// <summary>
/// Finds runs: consecutive operations on a qubit that all commute with one Pauli operator on it. The whole run is a sum of
/// two branches, one for each eigenvalue, so it doubles a bond once, however many of its operations cross the edge.
/// </summary>
internal sealed class ControlRuns
{
    private const int X = 1 << (int)Pauli.X, Y = 1 << (int)Pauli.Y, Z = 1 << (int)Pauli.Z;

    private readonly int[] axesOf;
    private readonly int[] openRun;
    private readonly List<int> lengths = [];
    private readonly List<int> owners = [];
    private readonly List<int> joined = [];
    private readonly int[] starts;

    public ControlRuns(int qubitCount, IReadOnlyList<Operation> operations)
    {
        (axesOf, openRun) = (new int[qubitCount], new int[qubitCount]);
        starts = new int[operations.Count + 1];
        for (int index = 0; index < operations.Count; index++)
        {
            if (operations[index] is Fan fan)
            {
                Use(fan.Centre, 1 << (int)fan.Axis, joins: true);
                foreach (FanTarget target in fan.Targets)
                {
                    for (int i = 0; i < target.Qubits.Length; i++)
                    {
                        int bit = 1 << (target.Qubits.Length - 1 - i);
                        Use(target.Qubits[i], Axes(target.WhenPlus, bit) & Axes(target.WhenMinus, bit), joins: false);
                    }
                }
            }
            else if (operations[index] is PauliRotation rotation)
            {
                foreach ((int qubit, Pauli pauli) in rotation.Factors)
                    Use(qubit, 1 << (int)pauli, joins: false);
            }
            else if (operations[index] is Gate gate)
            {
                bool joins = gate.Controls.Length + gate.Targets.Length > 1;
                foreach (Control control in gate.Controls)
                    Use(control.Qubit, Z, joins);
                for (int target = 0; target < gate.Targets.Length; target++)
                    Use(gate.Targets[target], Axes(gate.Matrix, 1 << (gate.Targets.Length - 1 - target)), joins);
            }

            starts[index + 1] = joined.Count;
        }
    }

    /// <summary>
    /// The longest run that the operation is part of, with its qubit and its length; the length is 0 if there is none.
    /// </summary>
    public (int Run, int Qubit, int Length) Longest(int operation)
    {
        (int Run, int Qubit, int Length) best = (-1, -1, 0);
        for (int at = starts[operation]; at < starts[operation + 1]; at++)
        {
            if (lengths[joined[at]] > best.Length)
                best = (joined[at], owners[joined[at]], lengths[joined[at]]);
        }

        return best;
    }

    /// <summary>The Pauli operators, on the given bit of the index, with which the matrix commutes.</summary>
    private static int Axes(Complex[] matrix, int bit)
    {
        static bool Small(Complex value) => Math.Abs(value.Real) + Math.Abs(value.Imaginary) < 1e-13;

        int side = (int)Math.Sqrt(matrix.Length), axes = X | Y | Z;
        for (int row = 0; row < side && axes != 0; row++)
        {
            for (int column = 0; column < side; column++)
            {
                Complex entry = matrix[row * side + column], flipped = matrix[(row ^ bit) * side + (column ^ bit)];
                bool flips = ((row ^ column) & bit) != 0;
                axes &= (Small(entry - flipped) ? X : 0) | (Small(flips ? entry + flipped : entry - flipped) ? Y : 0)
                    | (!flips || Small(entry) ? Z : 0);
            }
        }

        return axes;
    }

    private void Use(int qubit, int axes, bool joins)
    {
        if ((axesOf[qubit] &= axes) == 0 && axes != 0 && joins)
        {
            (axesOf[qubit], openRun[qubit]) = (axes, lengths.Count);
            lengths.Add(0);
            owners.Add(qubit);
        }

        if (axesOf[qubit] != 0 && joins)
        {
            lengths[openRun[qubit]]++;
            joined.Add(openRun[qubit]);
        }
    }
}
