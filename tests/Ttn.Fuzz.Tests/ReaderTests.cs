using System.Text;
using Ttn.Circuits.Channels;
using Ttn.Circuits.Model;
using Ttn.Circuits.Observables;
using Ttn.Circuits.OpenQasm;
using Ttn.Circuits.Text;
using Ttn.Cluster.Tests.Wire;
using Ttn.Cluster.Wire;
using Ttn.Jobs.Requests;
using Ttn.Numerics.Memory;
using Ttn.Planning.Trees;
using Xunit.Abstractions;

namespace Ttn.Fuzz.Tests;

public sealed class ReaderTests(ITestOutputHelper output)
{
    [Fact]
    public void A_damaged_program_is_read_or_refused() =>
        new Campaign<InputException>(
            output, input => QasmProgram.Read(new("a.qasm", Text(input)), Programs.Include).Bind(), 512 << 20)
            .Run(Mutator.Utf8(Programs.All));

    [Fact]
    public void A_damaged_observable_is_read_or_refused() =>
        new Campaign<InputException>(output, input => Assert.All(PauliSumReader.Read(Text(input), 4).Terms, term =>
            Assert.True(double.IsFinite(term.Coefficient))))
            .Run(Mutator.Utf8("Z0", "0.5*Z0 - 2*Z1 X3", "XIZI + 1e-3 yyzz", "Z_0 \u2297 Z_1 + -1.5", "X0Y1*Z2 - I"));

    [Fact]
    public void A_damaged_hamiltonian_file_is_read_or_refused() => new Campaign<InputException>(output, input => Assert.All(
        ObservableFile.Split(new("h.txt", Text(input))).SelectMany(text => PauliSumReader.Read(text, 2, onDevice: true).Terms),
        term => Assert.True(double.IsFinite(term.Coefficient))), 256 << 20)
        .Run(Mutator.Utf8(
            "SparsePauliOp(['ZZ', '-XI'],\n coeffs=[0.5+0.j, np.float64(2)])", "QubitOperator:\n(1+0j) [] +\n0.5 [X0 Y1] # c",
            "(\n 0.5 * (X(0) @ PauliZ(wires=[1]))\n + -2 * I([0, 1])\n)\nZ(q(0))", "{((0, 'X'),): 1, 'ZZ': [1, 0]}",
            "[('XY', [1, 0], 1), [2, [[{'cirq_type': 'LineQubit', 'x': 1}, cirq.Z]]], ['ZZ', {'real': 1, 'imag': 0}]]"));

    [Fact]
    public void A_damaged_noise_model_is_refused_or_keeps_the_trace() => new Campaign<InputException>(output, input =>
    {
        Circuit noisy = QasmProgram.Read(
            new("a.qasm", "qreg q[4]; u3(1,2,3) q; cx q[0],q[1]; swap q[2],q[1]; reset q[1];"),
            noise: NoiseModelReader.Read(new("noise.json", Text(input)))).Bind();
        Assert.All(noisy.Instructions.OfType<Noise>(), noise =>
        {
            Assert.Equal(1, noise.Channel.Odds.Sum(), 1e-12);
            Assert.All(noise.Channel.Effects, effect => Assert.InRange(Kraus.Defect(effect.Operators), 0, 1e-12));
        });
    }).Run(Mutator.Utf8(
        """{"one_qubit": 0.001, "two_qubit": 1e-2, "readout": 0}""",
        """
        {"errors": [{"type": "qerror", "id": "a", "operations": ["cx"], "gate_qubits": [[0, 1]], "probabilities": [0.5, 0.5],
         "instructions": [[{"name": "pauli", "params": ["IX"], "qubits": [0, 1]}, {"name": "reset", "qubits": [1]}],
          [{"name": "kraus", "qubits": [0], "params": [[[[1, 0], [0, 0]], [[0, 0], [0.6, 0]]], [[0, 0.8], [0, 0]]]}]]}]}
        """,
        """
        {"errors": [{"type": "roerror", "operations": ["measure"], "probabilities": [[0.9, 0.1], [0.25, 0.75]]},
         {"type": "plerror", "operations": ["u3", "measure"], "rates": [0.1, 2], "instructions":
          [[{"name": "rx", "params": [1], "qubits": [0]}], [{"name": "unitary", "params": [[[0, 1], [1, 0]]], "qubits": [0]}]]}]}
        """));

    [Fact]
    public void A_damaged_noise_pragma_is_read_or_refused() =>
        new Campaign<InputException>(output, input => QasmProgram.Read(new("a.qasm", Text(input))).Bind()).Run(Mutator.Utf8(
            "OPENQASM 3; qubit[2] q;\n#pragma braket noise generalized_amplitude_damping(0.4, 0.3) q[1]\nh q;",
            "OPENQASM 3; qubit[2] q;\n#pragma braket noise two_qubit_depolarizing(0.2) q[1], q[0]\n",
            "OPENQASM 3;\n#pragma braket noise kraus([[0.6, 0], [0, 0.6]], [[0, 0.8im], [0.8, 0]]) $0\n"));

    [Fact]
    public void A_damaged_tree_is_refused_or_can_be_written_and_read_again() => new Campaign<InputException>(output, input =>
    {
        string written = TreeJson.Write(TreeJson.Read("tree.json", Text(input), 5));
        Assert.Equal(written, TreeJson.Write(TreeJson.Read("tree.json", written, 5)));
    }).Run(Mutator.Utf8("[[0, 1], [2, [3, 4]]]", "[0,1,2,3,4]", "[\r\n\t[[4], [3]],\r\n\t2, /* c */ [[[1, 0]]], // d\n]\n"));

    [Fact]
    public void A_damaged_file_is_decoded_or_refused()
    {
        const string Saved = "// caf\u00E9 \u2212 \U0001F600\r\nqreg\u00A0q[2];\rh q;\n";
        Encoding[] encodings = [Encoding.UTF8, Encoding.Unicode, Encoding.BigEndianUnicode, Encoding.UTF32, Encoding.Latin1];

        new Campaign<InputException>(output, input => Assert.DoesNotContain('\r', TextFile.Read(new MemoryStream(input), "a")))
            .Run([.. encodings.Select(encoding => (byte[])[.. encoding.Preamble, .. encoding.GetBytes(Saved)])]);
    }

    [Fact]
    public void A_damaged_job_is_refused_or_can_be_stored_and_read_again() => new Campaign<InputException>(output, input =>
    {
        byte[] stored = Store(RequestJson.Read(new MemoryStream(input)));
        Assert.Null(Record.Exception(() => Assert.Equal(stored, Store(RequestJson.Read(new MemoryStream(stored))))));
    }).Run(Mutator.Utf8(
        """{"source": "qreg q[1];\nh q;", "tree": [[0], [1]], "shots": 1e3, "seed": null}""",
        """{"source": "", "tree": {"name": "t", "text": "[0]"}, "min_fidelity": 0.9, "inputs": {"a": 0.5, "b": "pi", "c": true}}""",
        """
        {"version": 1, "source": {"name": "a", "text": "\u00e9"}, "includes": {"b": "c"}, "seed": 7, "observables": ["Z0"],
         "amplitudes": ["01"], "statevector": true, "entropy": false, "initial": "1", "max_bond": 8, "cutoff": 1e-9,
         "tree": "paper", "clusters": 2, "noise": {"readout": 0.1}}
        """));

    [Fact]
    public void Damaged_parcels_are_read_or_refused()
    {
        byte[][] samples = [.. Parcels.All().Select(parcel => Parcels.Chunks([parcel, new CloseRun(1)], 64_000).Single())];
        var pool = new TensorPool(100_000);
        var workspace = new Workspace(pool);

        new Campaign<InvalidDataException>(output, input =>
        {
            // Earlier cases, refused or not, must have given back their tensors.
            Assert.Equal(0, pool.Used);
            using Workspace.Scope scope = workspace.Enter();

            // The writer disposes the tensors of the parcels that it is given.
            using var writer = new ParcelWriter();
            using var reader = new ParcelReader(writer.Add, (_, _) => { });
            reader.Read(input);
        }).Run(samples);
    }

    [Fact]
    public void A_damaged_signal_is_read_or_refused()
    {
        string[] manifests = ["hello", "welcome", "refusal", "chunk"];
        var peer = new Peer("10.0.0.1", 7, 8);
        ISignal[] signals =
        [
            new Hello(SignalSerializer.WireVersion, "1.0.0", peer, new Vitals(2, "openblas", 3, 4, 5, false)), new Welcome(peer),
            new Refusal("too old"), new Chunk(peer, 1, 2, 3, [4, 5, 6]),
        ];
        var serializer = new SignalSerializer(null!);

        // The first byte chooses the manifest.
        new Campaign<InvalidDataException>(output, input =>
            SignalSerializer.Decode([.. input.Skip(1)], manifests[input.FirstOrDefault() % manifests.Length]))
            .Run([.. signals.Select((signal, index) => (byte[])[(byte)index, .. serializer.ToBinary(signal)])]);
    }

    private static string Text(byte[] input) => Encoding.UTF8.GetString(input);

    private static byte[] Store(Request job)
    {
        using var stream = new MemoryStream();
        RequestJson.Write(job, stream);
        return stream.ToArray();
    }
}
