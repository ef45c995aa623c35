namespace Ttn;

// The common gates. All the others are reached by name, through Gate.
public sealed partial class CircuitBuilder
{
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
}
