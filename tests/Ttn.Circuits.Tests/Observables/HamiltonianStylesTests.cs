using Ttn.Circuits.Observables;
using Ttn.Circuits.Text;

namespace Ttn.Circuits.Tests.Observables;

public class HamiltonianStylesTests
{
    private const string Line = "{\"cirq_type\": \"LineQubit\", \"x\": ";
    private const string Real = "{\"cirq_type\": \"complex\", \"imag\": 0.0, \"real\": ";

    [Theory]
    [InlineData("SparsePauliOp(['III', 'YIX', 'IZI'],\n   coeffs=[-0.5 +0.j,  2.5e-01+0.j,\n  -2.  -0.j])")]
    [InlineData("SparsePauliOp(['III', 'YIX', '-IZI'], coeffs=array([-0.5, 0.25, 2], dtype=float))")]
    [InlineData("[('III', (-0.5+0j)), ('YIX', np.complex128(0.25+0j)), (np.str_('IZI'), (-2+1e-17j))]")]
    [InlineData("[\n  [\"III\", -0.5],\n  [\"YIX\", [0.25, 0]],\n  [\"IZI\", -2]\n]")]
    [InlineData("[('', [], (-0.5+0j)), ('YX', [2, 0], 0.25), ('Z', [1], -2)]")]
    [InlineData("{\"III\": -0.5, \"YIX\": 0.25, \"IZI\": -2}")]
    [InlineData("<SparseObservable with 3 terms on 3 qubits: (-0.5+0j)[] + (0.25+0j)(Y_2 X_0) + (-2+0j)(Z_1)>")]
    [InlineData("<SparseObservable with 3 terms on 3 qubits: (-0.5+0j)() + (0.25+0j)(Y_2 X_0) + (-2+0j)(Z_1)>")]
    [InlineData("-0.5 * III\n+ 0.25 * YIX\n- 2.0 * IZI")]
    [InlineData("QubitOperator:\n(-0.5+0j) [] +\n0.25 [X0 Y2] + # hopping\n\n-2 [Z1]\n")]
    [InlineData("{(): -0.5, ((0, 'X'), (2, 'Y')): (0.25+0j), ((1, 'Z'),): -2}")]
    [InlineData("-0.5 * I([0, 1, 2]) + 0.25 * (X(0) @ Y(2)) + -2.0 * Z(1)")]
    [InlineData("(\n    -0.5 * I()\n  + 0.25 * (X(0) @ Y(2))\n  + -2.0 * Z(1)\n)")]
    [InlineData("  (-0.5) [I0]\n+ (0.25) [X0 Y2]\n+ (-2) [Z1]")]
    [InlineData("-0.5 * I\n+ 0.25 * X(0) @ Y(2)\n+ -2.0 * Z(1)")]
    [InlineData("-0.5*Identity(wires=[0]) + np.float64(0.25)*PauliX(wires=[0]) @ qml.PauliY(2) - 2*PauliZ(wires=1)")]
    [InlineData("-0.500*I+(0.250+0.000j)*X(q(0))*Y(q(2))-2.000*Z(q(1))")]
    [InlineData("cirq.PauliSum(cirq.LinearDict({frozenset(): (-0.5+0j), frozenset({(cirq.LineQubit(2), cirq.Y), "
        + "(cirq.LineQubit(0), cirq.X)}): (0.25+0j), frozenset({(cirq.LineQubit(1), cirq.Z)}): (-2+0j)}))")]
    [InlineData("{\"cirq_type\": \"PauliSum\", \"items\": [\n[[], " + Real + "-0.5}],\n[[["
        + Line + "0}, {\"cirq_type\": \"_PauliX\"}], ["
        + Line + "2}, {\"cirq_type\": \"_PauliY\"}]], 0.25],\n[[[" + Line + "1}, {\"cirq_type\": \"_PauliZ\"}]], " + Real
            + "-2}]]}")]
    [InlineData("0.25 * YIX\n- 0.5 * III\n- 2.0 * IZI")]
    [InlineData("-0.5*i(0) + 0.25*x(0)*y(2) - 2*z(1)")]
    [InlineData("-0.5 +\r\n0.25 X0 Y2 -\r\n2 Z1")]
    [InlineData("0.25 * (X0 Y2 - 2 - 8 Z1)")]
    public void Each_library_s_style_is_the_same_one_observable(string file) => Assert.Equal(
        ["-0.5", "-2 Z1", "0.25 X0 Y2"],
        PauliSumReader.Read(Assert.Single(ObservableFile.Split(new("h.txt", file))), 3).Terms
            .Select(term => term.Coefficient + string.Concat(term.Factors.Select(factor => $" {factor.Pauli}{factor.Qubit}")))
            .Order(StringComparer.Ordinal));

    [Fact]
    public void Lines_that_are_whole_stay_apart() => Assert.Equal(
        ["Z0", "-Z1", "+ Z3", "- Z2", "+0.5 X0", "X(0) @ X(1)", "Z0 + Z1"],
        ObservableFile.Split(new("h.txt", "Z0\n-Z1\n+ Z3\n\n- Z2 # third\n+0.5 X0\nX(0) @ X(1)\nZ0 +\nZ1")));

    [Theory]
    [InlineData("0.5 [Z0] +\n(0.5+0.1j) [X0 Y1]", 2, 1, "must be real")]
    [InlineData("[('ZZ', 1),\n ('XY', 0.5j)]", 2, 9, "must be real")]
    [InlineData("Pauli('iXY')", 1, 7, "must be real")]
    [InlineData("SparsePauliOp(['ZZ', 'XX', 'YY'],\n coeffs=[1.+0.j, ..., 2.+0.j])", 2, 18, "not printed")]
    [InlineData("SparsePauliOp(['ZZ', 'XX'], coeffs=[1])", 1, 36, "one coefficient")]
    [InlineData("Z0\n0.5*Z(q(0, 1))", 2, 7, "one number")]
    [InlineData("0.5 * Z('a')", 1, 9, "one number")]
    [InlineData("[\"ZZ\", \"XX\"]", 1, 2, "and a coefficient")]
    [InlineData("(\n0.5 * Z(0)\n", 2, 11, "never closed")]
    [InlineData("0.5 [1] + 0.25 [0]", 1, 5, "are written as")]
    [InlineData("0.5*I[0] + Z0", 1, 6, "are written as")]
    [InlineData("(Z0\nZ1)", 2, 1, "new line")]
    public void A_fault_has_its_line_and_column(string file, int line, int column, string words)
    {
        InputException error = Assert.Throws<InputException>(() => ObservableFile.Split(new("h.txt", file)));
        Assert.Contains(words, error.Problem);
        Assert.Equal((line, column), (error.Place!.Line, error.Place.Column));
    }

    [Fact]
    public void Brackets_that_multiply_out_without_end_are_refused() => Assert.Contains("limit", Assert.Throws<InputException>(
        () => PauliSumReader.Read(string.Concat(Enumerable.Range(0, 60).Select(qubit => $"(X{qubit} + Z{qubit})")), 60)).Problem);
}
