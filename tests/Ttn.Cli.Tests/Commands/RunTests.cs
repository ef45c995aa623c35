using System.Runtime.InteropServices;
using System.Text;
using Ttn.Cli.Tests.Processes;
using Ttn.Jobs.Results;

namespace Ttn.Cli.Tests.Commands;

/// <summary><c>ttn run</c> as a user meets it: a process, its files, its three streams and its exit code.</summary>
public sealed class RunTests : IDisposable
{
    private const string Header = "OPENQASM 2.0;\ninclude \"qelib1.inc\";\n";

    /// <summary>(|100⟩ + |111⟩) / √2, which shows any reversal of the qubits.</summary>
    private const string Lopsided = Header + "qreg q[3];\nh q[0];\ncx q[0], q[1];\nx q[2];\n";

    private static readonly double Half = Math.Sqrt(0.5);

    private readonly Folder folder = new();

    public RunTests() => folder.Write("a.qasm", Lopsided);

    [Fact]
    public async Task With_no_options_it_prints_a_histogram_of_1024_shots()
    {
        Outcome outcome = await RunAsync(Example("bell"));
        Assert.Equal(0, outcome.Code);
        Assert.Contains("1,024 shots, 2 outcomes", outcome.Output);
        Assert.Matches(@"\n  11 +\d+ +\d\d\.\d% #+\n", outcome.Output);
        Assert.DoesNotContain('\e', outcome.Output + outcome.Error);
    }

    [Fact]
    public async Task Every_output_comes_back_keyed_as_typed()
    {
        folder.Write("paulis.txt", "# two of them\r\nX0 X1\r\n\r\n0.5*Z2 + ZII\r\n");
        Result result = await JsonAsync(
            "a.qasm", "--shots", "50", "--observable", "-Z2", "--observables", "paulis.txt", "--amplitude", "111",
            "--entropy", "--tree", "chain", "--statevector", "state.npy");
        Assert.Equal(["100", "111"], result.Counts!.Keys);
        Assert.Equal(50, result.Counts.Values.Sum());
        Assert.Equal(1, result.Observables!["-Z2"], 10);
        Assert.Equal(1, result.Observables["X0 X1"], 10);
        Assert.Equal(-1.5, result.Observables["0.5*Z2 + ZII"], 10);
        Assert.Equal(Half, result.Amplitudes!["111"].Magnitude, 10);
        Assert.Equal(1, result.Entropies!.Max(edge => edge.Entropy), 10);

        byte[] npy = File.ReadAllBytes(folder["state.npy"]);
        Assert.Equal("NUMPY"u8.ToArray(), npy[1..6]);
        Complex[] vector = MemoryMarshal.Cast<byte, Complex>(npy.AsSpan(10 + BitConverter.ToUInt16(npy, 8))).ToArray();
        Assert.Equal([0, 0, 0, 0, 0.5, 0, 0, 0.5], vector.Select(a => Math.Round(a.Magnitude * a.Magnitude, 10)));
    }

    [Fact]
    public async Task The_printed_seed_repeats_the_counts_on_any_number_of_threads()
    {
        Result first = await JsonAsync(Example("treelike-37"), "--threads", "2");
        Result again = await JsonAsync(Example("treelike-37"), "--threads", "1", "--seed", $"{first.Seed}");
        Assert.Equal(first.Counts, again.Counts);
    }

    [Fact]
    public async Task The_example_of_81_qubits_is_exact()
    {
        Result result = await JsonAsync(Example("triangles-81"), "--observable", "Y65");
        Assert.Equal(1, result.Fidelity, 8);
        Assert.Equal(0.3379331146219803, result.Observables!["Y65"], 1e-6);
    }

    [Fact]
    public async Task A_circuit_may_come_on_standard_input_and_start_from_any_basis_state()
    {
        using Child child = Start(["-", "--json", "--initial", "100"]);
        Assert.Equal(["000", "011"], Parse(await child.FinishAsync(Lopsided)).Counts!.Keys);
    }

    [Fact]
    public async Task Includes_are_found_beside_the_circuit()
    {
        folder.Write("work/flip.inc", "gate flip a { x a; }");
        folder.Write("work/b.qasm", Header + "include \"flip.inc\";\nqreg q[2];\nflip q[0];");
        Assert.Equal(["01"], (await JsonAsync("work/b.qasm")).Counts!.Keys);
    }

    [Fact]
    public async Task A_bond_cap_on_a_users_tree_is_paid_for_in_fidelity_and_said_first()
    {
        folder.Write("tree.json", "[[0], [1, 2]]");
        Outcome outcome = await RunAsync("a.qasm", "--tree", "tree.json", "--max-bond", "1");
        Assert.StartsWith("Approximate result: the fidelity is about 0.5.", outcome.Output);
    }

    [Fact]
    public async Task The_portable_back_end_says_in_one_line_how_to_get_the_fast_one()
    {
        using Child child = Start(["a.qasm", "--json"], ("TTN_BACKEND", "mathnet"));
        Outcome outcome = await child.FinishAsync();
        Assert.Equal("mathnet", Parse(outcome).Backend);
        Assert.Matches("^ttn: .*OpenBLAS.*\n$", outcome.Error);
    }

    [Theory]
    [InlineData("bad.qasm", "bad.qasm:4:1: ")]
    [InlineData("missing.qasm", "missing.qasm")]
    [InlineData("a.qasm --observables bad.txt", "bad.txt:3:4: unexpected 'Q'")]
    [InlineData("a.qasm --tree chian", "did you mean --tree chain?")]
    [InlineData("a.qasm --clusters 2", "--tree paper")]
    [InlineData("a.qasm --amplitude 01", "01")]
    [InlineData("a.qasm --statevector a.qasm", "will not write")]
    [InlineData("a.qasm --statevector missing/state.npy", "cannot write")]
    public async Task Bad_input_exits_2_with_the_cause_and_no_stack_trace(string line, string cause)
    {
        folder.Write("bad.qasm", Header + "qreg q[2];\ncnto q[0], q[1];\n");
        folder.Write("bad.txt", "Z0\n\nZ0 Q1\n");
        Outcome outcome = await RunAsync([.. line.Split(' '), "--json"]);
        Assert.Equal((2, ""), (outcome.Code, outcome.Output));
        Assert.Contains(cause, outcome.Error);
        Assert.DoesNotContain("   at ", outcome.Error);
    }

    [Fact]
    public async Task Past_the_memory_budget_it_exits_3_and_keeps_the_older_file()
    {
        folder.Write("state.npy", "older");
        Outcome outcome = await RunAsync(Example("lattice-16"), "--memory", "100kB", "--statevector", "state.npy");
        Assert.Equal((3, ""), (outcome.Code, outcome.Output));
        Assert.Contains("--m", outcome.Error);
        Assert.Equal("older", File.ReadAllText(folder["state.npy"]));
        Assert.Equal(["a.qasm", "state.npy"], folder.Names);
    }

    [UnixFact]
    public async Task A_signal_ends_a_busy_run_with_130_and_leaves_no_file()
    {
        string layer = "rx(0.7) q; " + string.Concat(Enumerable.Range(0, 18).Select(i => $"cx q[{i}], q[{(i + 7) % 18}]; "));
        folder.Write("a.qasm", Header + "qreg q[18];\n" + string.Concat(Enumerable.Repeat(layer, 1000)));
        using Child child = Start(["a.qasm", "--tree", "chain", "--statevector", "state.npy"]);
        using var patience = new CancellationTokenSource(Child.Patience);
        while (folder.Names.Length == 1)
            await Task.Delay(20, patience.Token);

        using var kill = new Child(folder.Root, ["sh", "-c", $"sleep 1; kill -TERM {child.Id}"]);
        Outcome outcome = await child.FinishAsync();
        Assert.Equal((130, ""), (outcome.Code, outcome.Output));
        Assert.EndsWith("ttn: interrupted\n", outcome.Error);
        Assert.Equal(["a.qasm"], folder.Names);
    }

    [Fact]
    public async Task The_log_goes_to_standard_error_and_only_with_verbose()
    {
        Outcome outcome = await RunAsync("a.qasm", "--json", "--verbose");
        Assert.Contains($"seed {Parse(outcome).Seed}", outcome.Error);
        Assert.DoesNotContain("seed", (await RunAsync("a.qasm", "--json")).Error);
    }

    [Fact]
    public async Task Help_lists_the_options_and_ends_with_examples()
    {
        Outcome outcome = await RunAsync("--help");
        Assert.Equal(0, outcome.Code);
        Assert.Matches(@"(?s)ttn run <FILE>.*--max-bond <D>.*Examples:\n  ttn run ", outcome.Output);
    }

    public void Dispose() => folder.Dispose();

    private static string Example(string name) => Path.Combine(AppContext.BaseDirectory, "examples", $"{name}.qasm");

    private static Result Parse(Outcome outcome)
    {
        Assert.True(outcome.Code == 0, outcome.Error);
        return ResultJson.Read(new MemoryStream(Encoding.UTF8.GetBytes(outcome.Output)));
    }

    private Child Start(string[] args, params (string, string?)[] environment) =>
        new(folder.Root, ["dotnet", Path.Combine(AppContext.BaseDirectory, "Ttn.Cli.dll"), "run", .. args], environment);

    private async Task<Outcome> RunAsync(params string[] args)
    {
        using Child child = Start(args);
        return await child.FinishAsync();
    }

    private async Task<Result> JsonAsync(params string[] args) => Parse(await RunAsync([.. args, "--json"]));
}
