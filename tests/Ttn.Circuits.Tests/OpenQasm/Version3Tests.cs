using Ttn.Circuits.Model;
using Ttn.Circuits.OpenQasm;
using Ttn.Circuits.Text;
using Ttn.Reference;
using static Ttn.Circuits.Tests.OpenQasm.Programs;

namespace Ttn.Circuits.Tests.OpenQasm;

public class Version3Tests
{
    private const string Coin = "qubit[3] q; bit m; output bit[3] c; h q[0]; m = measure q[0];";

    [Theory]
    [InlineData("ctrl @ gphase(1) q[0];", "p(1) q[0];")]
    [InlineData("ctrl @ U(1,2,3) q[0], q[1];", "cu(1,2,3,0) q[0], q[1];")]
    [InlineData("negctrl @ ctrl @ x q[0], q[1], q[2];", "x q[0]; ccx q[0], q[1], q[2]; x q[0];")]
    [InlineData("pow(1/2) @ x q; inv @ pow(0.5) @ z q;", "sx q; sdg q;")]
    [InlineData("gate g a,b { h b; cz a,b; h b; } pow(0.5) @ g q[1], q[0];", "csx q[1], q[0];")]
    [InlineData(
        "gate g a,b,c { t a; cx a,b; ry(1) c; swap b,c; } pow(3) @ pow(1/3) @ g q[0],q[1],q[2]; inv @ g q[0],q[1],q[2];", "")]
    [InlineData("let r = q[{2}] ++ q[0:1]; x r[0]; h r[-1];", "x q[2]; h q[1];")]
    [InlineData("\n#pragma braket unitary([[1,0,0,0],[0,1,0,0],[0,0,0,-1im],[0,0,1im,0]]) q[2], q[0]\n", "cy q[2], q[0];")]
    [InlineData("array[int,2,2] a = {{0,1},{2,7}}; angle[2] w = 5*pi/2; x q[a[1][0]]; p(w) q[a[1,1]/4];", "x q[2]; s q[1];")]
    public void A_program_means_the_same_as_its_plain_form(string program, string plain) =>
        AssertSameUnitary("qubit[3] q;" + plain, "qubit[3] q;" + program);

    [Theory]
    [InlineData("c = \"100\"; if (m) c[0] = 1;", "100 101")]
    [InlineData("int k = 1; if (m) k = 2; x q[k]; c = measure q;", "010 101")]
    [InlineData("uint[3] k; while (k < 2 + m) { int j = 1; if (m) j = 2; k += j; } c = k;", "010 100")]
    [InlineData("int k; for int i in [1:5] { if (m && i == 3) break; k += 1; } c = k;", "010 101")]
    [InlineData("int k; for int i in [0:m] { k += 3; } c = k;", "011 110")]
    [InlineData("def f(bit b) -> int { if (b) return 6; return 1; } c = f(m);", "001 110")]
    [InlineData("switch (int(m)) { case 1 { c = 3; } default { c = 4; } }", "011 100")]
    [InlineData("rx(m * pi) q[1]; c = measure q;", "000 011")]
    [InlineData("c = 1; if (m) end; c = 2;", "001 010")]
    [InlineData("while (true) { h q[1]; c[1] = measure q[1]; if (!c[1]) break; reset q[1]; } c[2] = m;", "000 100")]
    public void What_depends_on_a_measurement_is_done_in_the_shots(string program, string outcomes)
    {
        Dictionary<string, double> distribution = DenseBranches.Distribution(Read(Coin + program));
        Assert.Equal(outcomes.Split(' '), distribution.Keys.Order());
        Assert.All(distribution.Values, probability => Assert.Equal(0.5, probability, 1e-9));
    }

    [Theory]
    [InlineData("for i in [0:10000000000] { h q; }", "limit")]
    [InlineData("while (true) {}", "limit")]
    [InlineData("gate g a { h a; t a; } pow(1e9) @ g q;", "limit")]
    [InlineData("def f() { f(); } f();", "limit")]
    [InlineData("extern f(int);", "extern")]
    [InlineData("input float theta;", "'theta' has no value")]
    [InlineData("#pragma braket noise bitflip(0.1) q", "unknown noise")]
    [InlineData("#pragma braket noise bit_flip(1.1) q", "from 0 to 1")]
    [InlineData("#pragma braket noise pauli_channel(0.5, 0.4, 0.3) q", "more than 1")]
    [InlineData("#pragma braket noise two_qubit_dephasing(0.1) q", "takes 2 qubits")]
    [InlineData("#pragma braket noise kraus([[1, 0], [0, 0.9]]) q", "do not keep the trace")]
    [InlineData("#pragma braket unitary([[1,1],[0,1]]) q", "not unitary")]
    public void A_refusal_names_its_cause(string program, string words) =>
        Assert.Contains(words, Refusal("qubit q;" + program).Problem);

    [Fact]
    public void An_input_is_an_expression_and_must_be_declared()
    {
        var inputs = new Dictionary<string, string> { ["θ"] = "pi/4" };
        Circuit ReadWithInputs() => QasmProgram.Read(new("main.qasm", "input float θ; p(θ) $2;")).Bind(inputs);
        Assert.Equal(Math.PI / 4, ((Gate)ReadWithInputs().Instructions[0]).Matrix[3].Phase, 1e-15);
        inputs["phi"] = "1";
        Assert.Contains("'phi'", Assert.Throws<InputException>(ReadWithInputs).Problem);
    }

    [Fact]
    public void A_program_is_read_once_and_bound_to_any_inputs()
    {
        int loads = 0;
        var program = QasmProgram.Read(
            new("main.qasm", "OPENQASM 3; include \"n.inc\"; input float t; qubit q; for int i in [1:n] rx(t) q;"),
            _ => ++loads == 1 ? "input int n;" : null);
        Circuit Bound(string t, string n) => program.Bind(new Dictionary<string, string> { ["t"] = t, ["n"] = n });

        Assert.Equal([2, 5], [Bound("1", "2").Instructions.Count, Bound("1", "5").Instructions.Count]);
        Assert.Equal(Math.Cos(0.25), ((Gate)Bound("0.5", "1").Instructions[0]).Matrix[0].Real, 1e-15);
        Assert.Equal(1, loads);
    }

    [Fact]
    public void A_gate_keeps_the_name_and_the_place_of_its_call()
    {
        Circuit circuit = Programs.Read(
            "OPENQASM 3; qubit[2] q; gate pair a, b { h a; cx a, b; }\nh q;\npair q[0], q[1];\nctrl @ inv @ s q[0], q[1];");

        GateOrigin[] origins = [.. circuit.Instructions.Select(gate => ((Gate)gate).Origin!)];
        Assert.Equal(
            [("h", 2), ("h", 2), ("pair", 3), ("pair", 3), ("ctrl @ inv @ s", 4)],
            origins.Select(origin => (origin.Name, origin.At.Place.Line)));
        Assert.Same(origins[2], origins[3]);
    }
}
