using Ttn.Circuits.Model;
using Ttn.Circuits.Observables;
using Ttn.Circuits.OpenQasm;
using Ttn.Reference;
using static Ttn.Circuits.Tests.OpenQasm.Programs;

namespace Ttn.Circuits.Tests.OpenQasm;

/// <summary>What Qiskit, Braket, PennyLane and pytket write beyond the letter of the specifications.</summary>
public class ExportedFormsTests
{
    private const string Two = "OPENQASM 2.0; qreg q[6];", Three = "OPENQASM 3.0; qubit[6] q;";
    private const string Quantinuum = "OPENQASM 2.0; include \"hqslib1.inc\"; qreg q[2];";

    [Theory]
    [InlineData("ctrl @ U(pi, 0, pi) q[0], q[1];", "It was read as Qiskit")]
    [InlineData("gate x a { U(pi, 0, pi) a; } ctrl @ x q[0], q[1];", "It was read as Qiskit")]
    [InlineData(
        "gate rz(l) a { gphase(-l/2); U(0, 0, l) a; } gphase(1); gphase(-1); ctrl @ U(pi, 0, pi) q[0], q[1];",
            "It was read as Qiskit")]
    [InlineData("gate x a { U(pi, 0, pi) a; gphase(-pi/2); } ctrl @ x q[0], q[1];", "since the file cancels")]
    [InlineData("gate g(t, p, l) a { gphase(-t/2); U(t, p, l) a; } ctrl @ g(pi, 0, pi) q[0], q[1];", "since the file cancels")]
    [InlineData("gate g a { U(pi, 0, pi) a; inv @ gphase(pi/2); } ctrl @ g q[0], q[1];", "since the file cancels")]
    [InlineData("gate g(t, p, l, e) a { U(t, p, l) a; gphase(e - t/2); } ctrl @ g(pi, 0, pi, 0) q[0], q[1];", "cancels")]
    [InlineData("gate minus a { U(pi, 0, pi) a; gphase(pi); } ctrl @ U(pi, 0, pi) q[0], q[1];", "It was read as Qiskit")]
    [InlineData("ctrl @ U(pi, 0, pi) q[0], q[1]; ctrl @ gphase(-pi/2) q[0];", "since the file cancels")]
    [InlineData("gate c a, b { p(-pi/2) a; ctrl @ U(pi, 0, pi) a, b; } c q[0], q[1]; gate y a { U(1, 2, 3) a; gphase(-0.5); }",
        "cancels")]
    public void U_under_ctrl_is_read_as_its_writer_meant_it(string cx, string note)
    {
        AssertSameUnitary(Three + "cx q[0], q[1];", Three + cx);
        Assert.Contains(note, Assert.Single(Read(Three + cx).Notes));
    }

    [Theory]
    [InlineData("U(1, 2, 3) q[0]; inv @ U(1, 2, 3) q[1];", false)]
    [InlineData("ctrl @ U(0, 0, 1) q[0], q[1];", false)]
    [InlineData("gate g a { U(1, 0, 0) a; z a; inv @ U(1, 0, 0) a; } ctrl @ g q[0], q[1];", false)]
    [InlineData("pow(0.5) @ U(3, 2, 2) q[0];", true)]
    [InlineData("bit b = measure q[2]; ctrl @ U(b, 0, 0) q[0], q[1];", true)]
    public void The_phase_of_U_gets_a_note_only_where_it_can_show(string body, bool noted) =>
        Assert.Equal(noted, Read(Three + body).Notes.Count > 0);

    [Theory]
    [InlineData(Two + "gate g(p0, p1) a { x a; } g(0.5-0.25j, (1e-3+2j)) q[0];", "x q[0];")]
    [InlineData(Two + "gate g(p0, p1, p2) a { rx(p1) a; } g(XYZI, 1/2, +) q[0];", "rx(0.5) q[0];")]
    [InlineData(Three + "gate g(p0) a { x a; } g([[0, 1], [1, 0]]) q[0]; g('01r') q[1]; g q[2]; g() q[3];", "x q[0:3];")]
    [InlineData(Three + "gate g(p0) { } gate f a { g(0) ; x a; } f q[0]; g;", "x q[0];")]
    [InlineData(Two + "opaque delay(t) a; opaque delay_1234(t) a; delay_1234(8.0) q; barrier q[0], q[1], ;", "")]
    [InlineData(Two + "gphase(0.5) q[3], q[4]; gphase(0.25);", "gphase(0.75);")]
    [InlineData(Two + "mcx q[0], q[1], q[2]; cccccx q[5], q[4], q[3], q[2], q[1], q[0];",
        "ccx q[0], q[1], q[2]; ctrl(5) @ x q[5], q[4], q[3], q[2], q[1], q[0];")]
    [InlineData(Three + "negctrl @ mcphase(1/2) q[3], q[0], q[1]; c3z q[0], q[1], q[2], q[3];",
        "negctrl @ cp(0.5) q[3], q[0], q[1]; ctrl(3) @ z q[0], q[1], q[2], q[3];")]
    [InlineData(Three + "let r = {q[4], q[1], q[2]}; cx r[0], r[2];", "cx q[4], q[2];")]
    [InlineData(
        Quantinuum + "qreg r[4]; Rz(1) q[0]; U1q(1, 2) q[1]; ZZ() q[0], q[1]; RZZ(2^2) q[0], r[0]; Rxxyyzz(1, 2, 3) q[0], q[1];"
        + "order2 q[0], q[1]; sleep(1) q[0];",
        "rz(1) q[0]; r(1, 2) q[1]; rzz(pi/2) q[0], q[1]; rzz(4) q[0], q[2];"
            + "rxx(1) q[0], q[1]; ryy(2) q[0], q[1]; rzz(3) q[0], q[1];")]
    public void An_exported_form_means_the_plain_one(string exported, string plain) => AssertSameUnitary(Three + plain, exported);

    [Theory]
    [InlineData(Two + "gate g(p0) a { rx(p0) a; } g(0.5j) q[0];", "found 'j'")]
    [InlineData(Two + "gate g(p0, p1) a { rx(p1) a; } g(1) q[0];", "takes 2 parameters")]
    [InlineData(Two + "gate g(p0) a { x a; } g(1, 2) q[0];", "takes 1 parameter")]
    [InlineData(Two + "gate g(p0) a { x a; } g(1 q[0];", "expected ',' or ')'")]
    [InlineData(Two + "cccx q[0], q[1];", "takes 4 qubits")]
    [InlineData(Two + "opaque delayed(t) a; delayed(1) q[0];", "opaque")]
    [InlineData(Two + "creg c[1]; c = 1;", "expected")]
    [InlineData(Three + "gate g a { reset a; } ctrl @ g q[0], q[1];", "takes no modifiers")]
    [InlineData(Three + "gate g(t) a { reset a; rx(t) a; } bit b = measure q[1]; g(b) q[0];", "cannot depend on measurements")]
    [InlineData(Three + "\n#pragma braket result variance x(q[0])", "'variance' is not supported")]
    [InlineData(Three + "\n#pragma braket result sample z all", "'sample' is not supported")]
    [InlineData(Three + "\n#pragma braket result expectation x(q[0]) @ z(q[0])", "twice")]
    [InlineData(Three + "\n#pragma braket result expectation hermitian([[0, 1], [0, 0]]) q[0]", "not Hermitian")]
    [InlineData(Three + "\n#pragma braket result amplitude \"01\"", "each of the 6 qubits")]
    public void What_cannot_be_meant_is_refused_by_name(string program, string words) =>
        Assert.Contains(words, Refusal(program).Problem);

    [Fact]
    public void A_reset_in_a_definition_resets() => Assert.Equal(
        0.5,
        DenseBranches.Distribution(Read("qreg q[1]; creg c[1]; gate i a { reset a; h a; } h q; i q; measure q -> c;"))["1"],
        1e-12);

    [Theory]
    [InlineData("b = (a ^ 1);", "0010")]
    [InlineData("b = (a << 2) | 1;", "1101")]
    [InlineData("if (~a[0]) b = 1; b[2] = ~b[1];", "0100")]
    [InlineData("b = ~a;", "1100")]
    [InlineData("b = 21 / 2 - a ** 2;", "0001")]
    [InlineData("b[3] = a[0] & a[1]; if (b >= 8) b[0] = 1; if (a[0] != 1) b = 0;", "1001")]
    [InlineData("b = 19; if (b == 3) b = b + a;", "0110")]
    public void Quantinuums_registers_are_numbers_that_lose_their_high_bits_when_stored(string statements, string b)
    {
        Circuit circuit = Read($"{Quantinuum} creg a[2]; creg b[4]; x q; measure q -> a; {statements}");
        Assert.Equal($"{b} 11", Assert.Single(DenseBranches.Distribution(circuit)).Key);
    }

    [Fact]
    public void A_copy_of_Quantinuums_library_keeps_its_opaque_gates_and_adds_its_own()
    {
        Circuit circuit = QasmProgram.Read(
            new("main.qasm", Quantinuum + "mine q[0];"), _ => "opaque Rz(l) q; gate mine a { Rz(1) a; }").Bind();
        Assert.Equal(-0.5, ((Gate)Assert.Single(circuit.Instructions)).Matrix[0].Phase, 1e-12);
    }

    [Fact]
    public void A_hermitian_result_has_its_first_qubit_most_significant()
    {
        Circuit circuit = Read(Three + "\n#pragma braket result expectation h(q[5]) @ "
            + "hermitian([[2, -1im, 0, 0], [1im, 2, 0, 0], [0, 0, 2, 1im], [0, 0, -1im, 2]]) q[3], q[1]");
        var state = DenseState.Of(6, Read(Three + "for int i in [0:5] { u3(i + 1, 2, 3) q[i]; }").Instructions.Cast<Operation>());

        Assert.Equal(
            state.Expectation(PauliSumReader.Read("0.7071067811865476 * (X5 + Z5) * (2 + Z3 Y1)", 6)),
            state.Expectation(((AskedExpectation)circuit.AskedResults.Single()).Observable),
            1e-12);
    }
}
