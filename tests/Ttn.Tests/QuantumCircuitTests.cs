namespace Ttn.Tests;

public sealed class QuantumCircuitTests
{
    private const string Program = """
        OPENQASM 3.0;
        include "stdgates.inc";
        include "turn.inc";
        input float theta;
        input int n;
        input bool flip;
        input bit[2] mask;
        qubit[2] q;
        turn(theta * n) q[0];
        if (flip && mask[1]) x q[1];
        """;

    private const string Turn = "gate turn(a) t { ry(a) t; }";

    private static readonly Dictionary<string, object> Inputs =
        new() { ["theta"] = -2.5e-5, ["n"] = 20000, ["flip"] = true, ["mask"] = "10" };

    [Fact]
    public async Task A_parsed_and_a_loaded_program_keep_their_includes_and_inputs()
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory("ttn-library");
        File.WriteAllText(Path.Combine(folder.FullName, "main.qasm"), Program);
        File.WriteAllText(Path.Combine(folder.FullName, "turn.inc"), Turn);
        QuantumCircuit loaded = QuantumCircuit.Load(Path.Combine(folder.FullName, "main.qasm"), Inputs);
        folder.Delete(recursive: true);
        QuantumCircuit parsed = QuantumCircuit.Parse(Program, Inputs, new Dictionary<string, string> { ["turn.inc"] = Turn });

        await using var simulator = new Simulator(threads: 1);
        foreach (QuantumCircuit circuit in new[] { loaded, parsed })
        {
            RunResult result = await simulator.RunAsync(circuit, new() { Observables = ["X0", "Z1"] });
            Assert.Equal(2, circuit.Qubits);
            Assert.Equal(Math.Sin(-0.5), result.Observables["X0"], 1e-12);
            Assert.Equal(-1, result.Observables["Z1"], 1e-12);
        }
    }

    [Fact]
    public void A_fault_is_thrown_with_its_place()
    {
        var error = Assert.Throws<BadInputException>(() => QuantumCircuit.Parse("OPENQASM 2.0;\nqreg q[2];\n  cxx q[0], q[1];"));
        Assert.Equal(("circuit.qasm", 3, 3), (error.Place!.File, error.Place.Line, error.Place.Column));
        Assert.StartsWith("circuit.qasm:3:3: ", error.Message);
        Assert.Contains("cx", error.Hint);
    }

    [Fact]
    public void A_missing_file_or_include_is_bad_input()
    {
        Assert.Contains("no such file", Assert.Throws<BadInputException>(() => QuantumCircuit.Load("absent.qasm")).Message);
        Assert.Contains("turn.inc", Assert.Throws<BadInputException>(() => QuantumCircuit.Parse(Program, Inputs)).Message);
    }

    [Fact]
    public async Task One_program_runs_with_other_inputs()
    {
        static Dictionary<string, object> Angle(double theta) => new() { ["theta"] = theta };
        var first = QuantumCircuit.Parse("OPENQASM 3; input float theta; qubit q; ry(theta) q;", Angle(1));
        await using var simulator = new Simulator(threads: 1);
        var options = new RunOptions { Observables = ["Z0"] };

        Assert.Equal(Math.Cos(2), (await simulator.RunAsync(first.WithInputs(Angle(2)), options)).Observables["Z0"], 1e-12);
        Assert.Equal(Math.Cos(1), (await simulator.RunAsync(first, options)).Observables["Z0"], 1e-12);
        Assert.Throws<BadInputException>(() => first.WithInputs(new Dictionary<string, object>()));
    }
}
