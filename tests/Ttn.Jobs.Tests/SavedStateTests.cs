using System.Buffers.Binary;
using System.IO.Hashing;
using Ttn.Circuits.Model;
using Ttn.Circuits.OpenQasm;
using Ttn.Circuits.Text;
using Ttn.Jobs.Answering;
using Ttn.Jobs.Queries;
using Ttn.Jobs.Requests;
using Ttn.Jobs.Results;
using Ttn.Reference;

namespace Ttn.Jobs.Tests;

public sealed class SavedStateTests(HostFixture fixture) : IClassFixture<HostFixture>, IDisposable
{
    private const string Branching = "[[0, 4], [[1], [5, 2, 6]], 3]";

    private readonly string folder = Directory.CreateTempSubdirectory("ttn-saved").FullName;

    public void Dispose() => Directory.Delete(folder, recursive: true);

    internal static DenseState DenseOf(Request job)
    {
        Circuit circuit = QasmProgram.Read(new("test", job.Source.Text)).Bind();
        return DenseState.Of(circuit.QubitCount, circuit.Instructions.OfType<Gate>());
    }

    [Theory]
    [InlineData(7, Branching, null)]
    [InlineData(7, Branching, 2)]
    [InlineData(7, null, null)]
    [InlineData(18, "[[17], 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16]", null)]
    public async Task A_query_gives_the_very_numbers_of_the_run_that_saved_the_state(int qubits, string? tree, int? cap)
    {
        const string Measures =
            "swap q[0], q[5]; creg a[2]; creg b[2]; measure q[5] -> a[1]; measure q[0] -> b[0]; measure q[3] -> a[0];";
        Request job = Scrambled(qubits, 1, tree, Measures).With(o => o with
        {
            Shots = 500,
            Observables = ["X0 Y5 - Z3"],
            Amplitudes = ["101".PadLeft(qubits, '0')],
            Entropy = true,
            MaxBond = cap,
        });
        Result run = await SaveAsync(job, "a");

        Result asked = await AskAsync("a", new QueryOptions
        {
            Seed = job.Options.Seed,
            Shots = job.Options.Shots,
            Observables = job.Options.Observables,
            Amplitudes = job.Options.Amplitudes,
            Entropy = true,
        });

        Assert.Equivalent(
            run with { Seconds = asked.Seconds, Amplitudes = null, ObservableErrors = asked.ObservableErrors },
            asked with { Amplitudes = null },
            strict: true);
        Assert.Equal(run.Amplitudes, asked.Amplitudes);
        Assert.Equal(cap is null, asked.Fidelity > 0.999);
    }

    [Fact]
    public async Task Saving_is_an_output_and_keeps_the_qubits_outside_an_observables_cone()
    {
        Request job = JobRunnerTests.RequestOf("qreg q[3]; x q[2];");

        Assert.Null((await SaveAsync(job, "a")).Counts);
        await SaveAsync(job.With(o => o with { Observables = ["Z0"] }), "b");

        Assert.Equal(1024, (await AskAsync("b", new QueryOptions { Seed = 0 })).Counts!["100"]);
    }

    [Fact]
    public async Task Bits_that_the_program_set_are_in_the_counts()
    {
        const string Text = "OPENQASM 3; include \"stdgates.inc\"; qubit q; bit[3] c = \"100\"; x q; c[0] = measure q;";
        await SaveAsync(new Request(new NamedText("test.qasm", Text)) { Options = new() { Seed = 0 } }, "a");

        Assert.Equal(["101"], (await AskAsync("a", new QueryOptions { Seed = 0 })).Counts!.Keys);
    }

    [Fact]
    public async Task A_search_for_a_fidelity_saves_its_last_state_only()
    {
        Result run = await SaveAsync(Scrambled(10, 2, null)
            .With(o => o with { Tree = TreeShape.Chain, MinFidelity = 0.9999 }), "a");

        Assert.True(run.Convergence!.Count > 1);
        Assert.Equal(run.Fidelity, (await AskAsync("a", new QueryOptions { Seed = 0 })).Fidelity);
    }

    [Fact]
    public async Task A_circuit_that_collapses_on_the_way_has_no_state_to_save()
    {
        Request job = JobRunnerTests.RequestOf("qreg q[1]; creg c[1]; h q; measure q -> c; h q;");

        InputException error = await Assert.ThrowsAsync<InputException>(() => SaveAsync(job, "a"));

        Assert.Contains("--save needs one final state", error.Message);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(6, 0)]
    [InlineData(0, 6, 5)]
    [InlineData(5, 2)]
    [InlineData(1, 6, 4, 0, 3, 2)]
    public async Task A_density_matrix_is_the_partial_trace_with_the_first_qubit_lowest(params int[] kept)
    {
        Request job = Scrambled(7, 3, Branching, "swap q[0], q[2];");
        await SaveAsync(job, "a");
        Complex[] psi = DenseOf(job).Amplitudes;
        int mask = kept.Sum(qubit => 1 << qubit);
        int Spread(int value) => kept.Select((qubit, i) => (value >> i & 1) << qubit).Sum();

        Result result = await AskAsync("a", new QueryOptions { Seed = 0, Density = kept });

        Assert.Null(result.Counts);
        Assert.Equal(1 << kept.Length, result.Density!.Count);
        Assert.All(result.Density, (row, r) => Assert.All(row, (entry, c) => AssertClose(
            Enumerable.Range(0, psi.Length).Where(rest => (rest & mask) == 0)
                .Aggregate(Complex.Zero, (sum, rest) => sum + psi[rest | Spread(r)] * Complex.Conjugate(psi[rest | Spread(c)])),
            entry)));
    }

    [Fact]
    public async Task A_large_node_gives_the_density_matrix_that_pauli_strings_give_on_a_chain()
    {
        var query = new QueryOptions { Seed = 0, Density = [9, 0, 17] };
        await SaveAsync(Scrambled(19, 6, $"[[18], {string.Join(',', Enumerable.Range(0, 18))}]", gates: 19), "a");
        await SaveAsync(Scrambled(19, 6, null, gates: 19).With(o => o with { Tree = TreeShape.Chain }), "b");

        (Result node, Result chain) = (await AskAsync("a", query), await AskAsync("b", query));

        Assert.All(node.Density!, (row, r) => Assert.All(row, (entry, c) => AssertClose(chain.Density![r][c], entry)));
    }

    [Theory]
    [InlineData("twice", 1, 1)]
    [InlineData("0 to 6", 7)]
    [InlineData("limit of 6", 0, 1, 2, 3, 4, 5, 6)]
    public async Task Bad_qubits_for_a_density_matrix_are_refused(string words, params int[] kept)
    {
        await SaveAsync(Scrambled(7, 3, Branching), "a");
        var query = new QueryOptions { Seed = 0, Density = kept };

        Assert.Contains(words, (await Assert.ThrowsAsync<InputException>(() => AskAsync("a", query))).Message);
    }

    [Theory]
    [InlineData(Branching, "")]
    [InlineData("[[4, 0], [[1], [6, 5, 2]], 3]", "")]
    [InlineData(Branching, "swap q[5], q[6];")]
    public async Task An_overlap_is_the_inner_product_whatever_the_order_within_a_node(string tree, string ending)
    {
        (Request first, Request second) = (Scrambled(7, 4, Branching), Scrambled(7, 5, tree, ending, gates: 4));
        await SaveAsync(first, "a");
        await SaveAsync(second, "b");
        Complex expected = DenseOf(first).Overlap(DenseOf(second).Amplitudes);

        AssertClose(expected, await OverlapAsync("a", "b"));
        AssertClose(Complex.Conjugate(expected), await OverlapAsync("b", "a"));
        AssertClose(1, await OverlapAsync("a", "a"));
    }

    [Fact]
    public async Task States_that_swaps_have_put_on_different_trees_are_refused_with_the_tree_that_mends_it()
    {
        const string Cycle = "swap q[0], q[1]; swap q[1], q[3];";
        Request first = Scrambled(7, 4, Branching, "swap q[4], q[6];"), second = Scrambled(7, 5, Branching, Cycle);
        await SaveAsync(first, "a");
        await SaveAsync(second, "b");

        string hint = (await Assert.ThrowsAsync<InputException>(() => OverlapAsync("a", "b"))).Hint!;
        await SaveAsync(Scrambled(7, 5, hint[hint.IndexOf('[')..], Cycle), "b");

        AssertClose(DenseOf(first).Overlap(DenseOf(second).Amplitudes), await OverlapAsync("a", "b"));
    }

    [Fact]
    public async Task Every_cut_and_every_changed_byte_is_noticed()
    {
        await SaveAsync(JobRunnerTests.RequestOf("qreg q[2]; h q[0]; cx q[0], q[1];")
            .With(o => o with { Tree = TreeShape.Chain }), "a");
        byte[] whole = File.ReadAllBytes(PathOf("a"));

        for (int at = 0; at < whole.Length; at++)
        {
            Assert.Contains("cut off", await RefusalAsync(whole[..at]));
            Assert.Matches("corrupt|cut off", await RefusalAsync([.. whole[..at], (byte)(whole[at] ^ 4), .. whole[(at + 1)..]]));
        }

        Assert.Contains("after its end", await RefusalAsync([.. whole, 0]));
        Assert.Contains("not such a file", await RefusalAsync("OPENQASM 2.0; qreg q[1];"u8.ToArray()));

        int sealedBytes = 16 + BinaryPrimitives.ReadInt32LittleEndian(whole.AsSpan(12));
        whole[8] = 3;
        BinaryPrimitives.WriteUInt64LittleEndian(whole.AsSpan(sealedBytes), XxHash3.HashToUInt64(whole.AsSpan(0, sealedBytes)));
        Assert.Contains("format version 3", await RefusalAsync(whole));
    }

    private static Request Scrambled(int qubits, int seed, string? tree, string ending = "", int gates = 120)
    {
        var random = new Random(seed);
        string Layer(int a) =>
            $"u3({random.Next(99)},{random.Next(99)},1) q[{a}]; rxx(1) q[{a}], q[{(a + random.Next(1, qubits)) % qubits}];";
        string body = string.Concat(Enumerable.Range(0, gates).Select(i => Layer(i % qubits)));
        Request job = JobRunnerTests.RequestOf($"qreg q[{qubits}];{body}{ending}");
        return tree is null ? job : job.With(o => o with { Tree = TreeShape.FromJson(tree) });
    }

    private static void AssertClose(Complex expected, Complex actual) => Assert.InRange((expected - actual).Magnitude, 0, 1e-10);

    private string PathOf(string name) => Path.Combine(folder, name);

    private async Task<Result> SaveAsync(Request job, string name)
    {
        using FileStream file = File.Create(PathOf(name));
        return await JobRunner.RunAsync(
            job.With(o => o with { Save = true }), fixture.Host, new() { SavedState = file }, default);
    }

    private Task<Result> AskAsync(string name, QueryOptions query) =>
        SavedState.Open(PathOf(name)).AnswerAsync(query, fixture.Host, new(), default);

    private async Task<Complex> OverlapAsync(string bra, string ket) =>
        (await AskAsync(bra, new QueryOptions { Seed = 0, OverlapWith = PathOf(ket) })).Overlap!.Value;

    private async Task<string> RefusalAsync(byte[] bytes)
    {
        string name = Path.GetRandomFileName();
        File.WriteAllBytes(PathOf(name), bytes);
        string message = (await Assert.ThrowsAsync<InputException>(() => AskAsync(name, new QueryOptions { Seed = 0 }))).Message;
        Assert.Contains(name, message);
        return message;
    }
}
