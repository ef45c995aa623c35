using System.Text;
using Ttn.Circuits.Gates;
using Ttn.Circuits.Text;

namespace Ttn;

/// <summary>
/// Writes a circuit gate by gate, as OpenQASM 3. Names, matrices and the order of arguments are Qiskit's: angles, in radians,
/// then controls, then targets. Every method returns this builder. One that throws an <see cref="ArgumentException"/>, as for a
/// qubit that is out of range or named twice, adds nothing.
/// </summary>
public sealed class CircuitBuilder
{
    private readonly StringBuilder text = new("OPENQASM 3.0;\ninclude \"stdgates.inc\";\n");
    private readonly int qubitCount;
    private readonly int bitCount;
    private int[] openControls = [];

    /// <summary>Starts an empty circuit. One that measures nothing has all its qubits measured at the end.</summary>
    /// <param name="qubits">How many qubits, all in |0⟩.</param>
    /// <param name="bits">How many classical bits, all 0.</param>
    public CircuitBuilder(int qubits, int bits = 0)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(qubits);
        ArgumentOutOfRangeException.ThrowIfNegative(bits);
        (qubitCount, bitCount) = (qubits, bits);
        Write($"qubit[{qubits}] q;");
        if (bits > 0)
            Write($"bit[{bits}] c;");
    }

    /// <summary>Hadamard.</summary>
    public CircuitBuilder H(int qubit) => Gate("h", [], qubit);

    /// <summary>Pauli X.</summary>
    public CircuitBuilder X(int qubit) => Gate("x", [], qubit);

    /// <summary>Pauli Y.</summary>
    public CircuitBuilder Y(int qubit) => Gate("y", [], qubit);

    /// <summary>Pauli Z.</summary>
    public CircuitBuilder Z(int qubit) => Gate("z", [], qubit);

    /// <summary>diag(1, i).</summary>
    public CircuitBuilder S(int qubit) => Gate("s", [], qubit);

    /// <summary>diag(1, −i).</summary>
    public CircuitBuilder Sdg(int qubit) => Gate("sdg", [], qubit);

    /// <summary>diag(1, exp(iπ/4)).</summary>
    public CircuitBuilder T(int qubit) => Gate("t", [], qubit);

    /// <summary>diag(1, exp(−iπ/4)).</summary>
    public CircuitBuilder Tdg(int qubit) => Gate("tdg", [], qubit);

    /// <summary>exp(−iθX/2).</summary>
    public CircuitBuilder RX(double theta, int qubit) => Gate("rx", [theta], qubit);

    /// <summary>exp(−iθY/2).</summary>
    public CircuitBuilder RY(double theta, int qubit) => Gate("ry", [theta], qubit);

    /// <summary>exp(−iθZ/2).</summary>
    public CircuitBuilder RZ(double theta, int qubit) => Gate("rz", [theta], qubit);

    /// <summary>diag(1, exp(iλ)).</summary>
    public CircuitBuilder P(double lambda, int qubit) => Gate("p", [lambda], qubit);

    /// <summary>RZ(φ) RY(θ) RZ(λ), with the phase that makes its first entry cos(θ/2).</summary>
    public CircuitBuilder U(double theta, double phi, double lambda, int qubit) => Gate("u", [theta, phi, lambda], qubit);

    /// <summary>Controlled X.</summary>
    public CircuitBuilder CX(int control, int target) => Gate("cx", [], control, target);

    /// <summary>Controlled Z.</summary>
    public CircuitBuilder CZ(int control, int target) => Gate("cz", [], control, target);

    /// <summary>diag(1, 1, 1, exp(iλ)).</summary>
    public CircuitBuilder CP(double lambda, int control, int target) => Gate("cp", [lambda], control, target);

    /// <summary>Exchanges two qubits.</summary>
    public CircuitBuilder Swap(int first, int second) => Gate("swap", [], first, second);

    /// <summary>exp(−iθ Z⊗Z/2).</summary>
    public CircuitBuilder RZZ(double theta, int first, int second) => Gate("rzz", [theta], first, second);

    /// <summary>Toffoli.</summary>
    public CircuitBuilder CCX(int control1, int control2, int target) => Gate("ccx", [], control1, control2, target);

    /// <summary>Any standard gate by its OpenQASM name, as in <c>Gate("cu", [θ, φ, λ, γ], 0, 1)</c>.</summary>
    public CircuitBuilder Gate(string name, ReadOnlySpan<double> angles, params ReadOnlySpan<int> qubits)
    {
        ArgumentNullException.ThrowIfNull(name);
        if (!StandardGate.ByName.TryGetValue(name, out StandardGate? gate))
        {
            string advice = Spelling.Suggestion(name, StandardGate.ByName.Keys) is { } near ? $"; {near}" : ".";
            throw new ArgumentException($"There is no standard gate '{name}'{advice}", nameof(name));
        }

        if (angles.Length != gate.Parameters)
            throw new ArgumentException($"{name} takes {gate.Parameters} angles, not {angles.Length}.", nameof(angles));
        if (qubits.Length != gate.Qubits)
            throw new ArgumentException($"{name} takes {gate.Qubits} qubits, not {qubits.Length}.", nameof(qubits));
        string call = QasmText.Call(name, angles.ToArray());
        string modifier = openControls.Length == 0 ? "" : $"ctrl({openControls.Length}) @ ";
        return Write($"{modifier}{call} {QasmText.Operands(Checked([.. openControls, .. qubits]))};");
    }

    /// <summary>
    /// Any unitary matrix, little-endian as in Qiskit: <c>qubits[k]</c> is bit k of the row and of the column. So A on
    /// <c>qubits[0]</c> with B on <c>qubits[1]</c> is B ⊗ A. <see cref="Build"/> checks that it is unitary.
    /// </summary>
    /// <param name="matrix">Indexed [row, column], with 2ⁿ of each.</param>
    /// <param name="qubits">Its n qubits, least significant first.</param>
    public CircuitBuilder Unitary(Complex[,] matrix, params ReadOnlySpan<int> qubits)
    {
        ArgumentNullException.ThrowIfNull(matrix);
        // The pragma takes the most significant qubit first, and no modifiers: controls become part of the matrix.
        int[] operands = Checked([.. qubits, .. openControls]);
        Array.Reverse(operands);
        if (qubits.IsEmpty || operands.Length > Limit.MatrixQubits.Most)
            throw new ArgumentException($"A matrix takes 1 to {Limit.MatrixQubits.Most} qubits in all.", nameof(qubits));
        int size = 1 << qubits.Length;
        if (matrix.GetLength(0) != size || matrix.GetLength(1) != size)
            throw new ArgumentException($"A matrix on {qubits.Length} qubits has {size} rows and columns.", nameof(matrix));
        return Write($"#pragma braket unitary({QasmText.Matrix(matrix, openControls.Length)}) {QasmText.Operands(operands)}");
    }

    /// <summary>The gates that <paramref name="body"/> adds act only where all the <paramref name="controls"/> are 1.</summary>
    public CircuitBuilder Controlled(ReadOnlySpan<int> controls, Action<CircuitBuilder> body)
    {
        int[] outer = openControls;
        openControls = Checked([.. outer, .. controls]);
        try
        {
            return WriteBlock("", body, "");
        }
        finally
        {
            openControls = outer;
        }
    }

    /// <summary>Measures a qubit into a classical bit, at the end or in mid-circuit.</summary>
    /// <exception cref="InvalidOperationException">It is within <see cref="Controlled"/>.</exception>
    public CircuitBuilder Measure(int qubit, int bit) => Write($"c[{CheckedBit(bit)}] = measure {Uncontrolled(qubit)};");

    /// <summary>Puts a qubit back into |0⟩.</summary>
    /// <exception cref="InvalidOperationException">It is within <see cref="Controlled"/>.</exception>
    public CircuitBuilder Reset(int qubit) => Write($"reset {Uncontrolled(qubit)};");

    /// <summary>What <paramref name="body"/> adds happens only in shots where the bit has the value. It nests.</summary>
    public CircuitBuilder If(int bit, bool value, Action<CircuitBuilder> body) =>
        WriteBlock($"if (c[{CheckedBit(bit)}] == {(value ? 1 : 0)}) {{\n", body, "}\n");

    /// <summary>The circuit so far. The builder can go on.</summary>
    /// <exception cref="BadInputException">A matrix is not unitary, or the circuit goes over a limit.</exception>
    public QuantumCircuit Build() => QuantumCircuit.Parse(text.ToString());

    private CircuitBuilder Write(string line)
    {
        text.Append(line).Append('\n');
        return this;
    }

    private CircuitBuilder WriteBlock(string opening, Action<CircuitBuilder> body, string closing)
    {
        ArgumentNullException.ThrowIfNull(body);
        int start = text.Length;
        try
        {
            text.Append(opening);
            body(this);
            text.Append(closing);
            return this;
        }
        catch
        {
            text.Length = start;
            throw;
        }
    }

    private string Uncontrolled(int qubit) => openControls.Length == 0
        ? QasmText.Operands(Checked([qubit]))
        : throw new InvalidOperationException("Only gates can be controlled, not a measurement or a reset.");

    private int[] Checked(int[] qubits)
    {
        var seen = new HashSet<int>();
        foreach (int qubit in qubits)
        {
            if (qubit < 0 || qubit >= qubitCount)
                throw new ArgumentOutOfRangeException(nameof(qubits), qubit, $"The qubits are 0 to {qubitCount - 1}.");
            if (!seen.Add(qubit))
                throw new ArgumentException($"Qubit {qubit} is named twice, as a target or a control.", nameof(qubits));
        }

        return qubits;
    }

    private int CheckedBit(int bit) => bit >= 0 && bit < bitCount
        ? bit
        : throw new ArgumentOutOfRangeException(nameof(bit), bit, $"The builder was made with {bitCount} classical bits.");
}
