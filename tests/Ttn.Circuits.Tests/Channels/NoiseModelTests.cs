using Ttn.Circuits.Channels;
using Ttn.Circuits.Model;
using Ttn.Circuits.OpenQasm;
using Ttn.Circuits.Text;

namespace Ttn.Circuits.Tests.Channels;

public sealed class NoiseModelTests
{
    private const string Flip = """{"name": "x", "qubits": [0]}""";
    private const string Pair = """{"name": "pauli", "params": ["XZ"], "qubits": [0, 1]}""";

    [Theory]
    [InlineData("x", Flip, "0.9", "errors[0].probabilities: these probabilities add up to 0.9, not to 1", 3)]
    [InlineData("x", Flip, "-1", "errors[0].probabilities[0]: a probability must be", 3)]
    [InlineData("x", Flip, "0.5, 0.5", "there are 2 of these, for 1 lists", 3)]
    [InlineData("x", Pair, "1", "on 2 qubits, and 'x' acts on 1", 1)]
    [InlineData("cx", Flip, "1", "on 1 qubit, and 'cx' acts on 2", 1)]
    [InlineData("own", Pair, "1", "on 2 qubits, and 'own' acts on 1", 1)]
    [InlineData("x", """{"name": "krauss", "qubits": [0]}""", "1", "instructions[0][0].name: unknown instruction 'krauss'", 2)]
    [InlineData("x", """{"name": "x", "qubits": [0], "conditional": 1}""", "1", "conditional: unknown field", 2)]
    [InlineData("x", """{"name": "kraus", "qubits": [0], "params": [[[1, 0], [0, 0.9]]]}""", "1", "do not keep the trace", 2)]
    [InlineData("x", """{"name": "unitary", "qubits": [0], "params": [[[1, 1], [0, 1]]]}""", "1", "not unitary", 2)]
    [InlineData("cx", """{"name": "kraus", "qubits": [0, 1], "params": [[[1, 0], [0, 1]]]}""", "1", "size is wrong", 2)]
    [InlineData("cx", """{"name": "pauli", "qubits": [0, 1], "params": ["X"]}""", "1", "each of the 2 qubits", 2)]
    [InlineData("x", "{'name': 'x'}", "1", "not valid JSON", 2)]
    public void A_bad_model_is_refused_with_its_place(string gate, string instruction, string chances, string words, int line)
    {
        InputException error = Assert.Throws<InputException>(() => Read(Model(gate, instruction, chances)));

        Assert.Contains(words, error.Problem, StringComparison.Ordinal);
        Assert.Contains($"noise.json:{line}:", error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_model_that_touches_no_gate_names_the_gates_of_both_sides()
    {
        Circuit circuit = Read(Model("ecr", Pair, "1"));

        Assert.False(circuit.IsNoisy);
        Assert.Equal(
            "The noise model touches no gate of the circuit. It has errors for ecr, and the circuit has cx, cz, h, x.",
            Assert.Single(circuit.Notes));
    }

    [Fact]
    public void Gates_on_several_qubits_that_a_model_of_such_gates_misses_are_named() => Assert.Equal(
        "The noise model has no error for cx on qubits (1, 0), cz.",
        Assert.Single(Read(Model("cx", Pair, "1", """, "gate_qubits": [[0, 1]]""")).Notes));

    [Fact]
    public void A_model_that_leaves_out_gates_on_one_qubit_needs_no_note() => Assert.Empty(Read(Model("x", Flip, "1")).Notes);

    [Fact]
    public void Errors_on_qubits_that_the_circuit_lacks_get_a_note()
    {
        Assert.Contains(
            "cx, cz, h, x on qubit 0.", Assert.Single(Read(Model("x", Flip, "1", """, "gate_qubits": [[5]]""")).Notes));
        Assert.Contains("on no qubit", Assert.Single(Read(Model("measure", Flip, "1", """, "gate_qubits": [[5]]""")).Notes));
    }

    private static string Model(string gate, string instruction, string chances, string more = "") => $$"""
        {"errors": [{"type": "qerror", "operations": ["{{gate}}"]{{more}},
          "instructions": [[{{instruction}}]],
          "probabilities": [{{chances}}]}]}
        """;

    private static Circuit Read(string model) => QasmProgram.Read(
        new("a.qasm", "qreg q[2]; gate own a { h a; } own q[0]; x q; cx q[0],q[1]; cx q[1],q[0]; cz q[0],q[1];"),
        noise: NoiseModelReader.Read(new("noise.json", model))).Bind();
}
