using System.Globalization;
using Ttn.Circuits.Text;
using Ttn.Cli.Files;
using static Ttn.Cli.Options.Flag;

namespace Ttn.Cli.Options;

/// <summary>The flag of each of the library's options, in the order of the help.</summary>
internal static class OptionFlags
{
    public static Flag<RunOptions>[] OfRun() =>
    [
        .. OfOutputs<RunOptions>(),
        Valued<RunOptions>("--save", "FILE", "Keep the final state, for `ttn query`", (o, _, _) => o with { Save = true }),
        Valued<RunOptions>(
            "--report", "FILE.html", "Write a page about the run: its tree, its fidelity and memory, and its outputs",
            (o, _, _) => o with { Report = true }),
        Valued<RunOptions>(
            "--initial", "BITS", "Start from this basis state, qubit 0 rightmost",
            (o, line, flag) => o with { Initial = line.GetValue(flag) }),
        Valued<RunOptions>(
            "--initial-state", "FILE", "Start from a .npy vector, or from a state that --save wrote",
            (o, line, flag) => o with
            {
                InitialState = line.GetValue(flag) is { Length: > 0 } path
                    ? InitialState.FromFile(path)
                    : throw new InputException($"{flag.Name} needs a file"),
            }),
        Valued<RunOptions>(
            "--noise", "MODEL", "A JSON file of Aer's noise model, or rates: one_qubit=0.001,two_qubit=0.01,readout=0.02",
            (o, line, flag) => o with { Noise = NoiseOption.Read(line.GetRequiredValue(flag)) }),
        Valued<RunOptions>(
            "--max-bond", "D", "Cap every bond at D, trading fidelity for time and memory. Default: no cap",
            (o, line, flag) => o with { MaxBond = line.GetCount(flag) }),
        Valued<RunOptions>(
            "--cutoff", "W", "Largest share of squared Schmidt values dropped at one cut. Default: 1e-16",
            (o, line, flag) => o with { Cutoff = line.GetShare(flag)!.Value }),
        Valued<RunOptions>(
            "--min-fidelity", "F", "Double the cap until the measured fidelity reaches F, and show how the results converged",
            (o, line, flag) => o with { MinFidelity = line.GetFidelity(flag) }),
        Valued<RunOptions>(
            "--time", "T", "Give the best answer that fits in T, as in 90s or 2h, and the --max-bond that repeats it",
            (o, line, flag) => o with { Time = line.GetTime(flag) }),
        Switch<RunOptions>(
            "--no-fidelity-check", "Skip the second, coarser run that measures the fidelity",
            o => o with { FidelityCheck = false }),
        Switch<RunOptions>(
            "--no-clifford-frame", "Keep all gates on the tree, even where a Clifford frame would be quicker",
            o => o with { CliffordFrame = false }),
        Valued<RunOptions>(
            "--u-phase", "WHOSE", "qiskit or specification: the phase of OpenQASM 3's U. Default: by the file",
            (o, line, flag) => o with
            {
                UPhase = UPhaseField.Named(line.GetText(flag))
                    ?? throw new InputException($"{flag.Name} needs qiskit or specification, not '{line.GetText(flag)}'"),
            }),
        Valued<RunOptions>(
            "--tree", "TREE", "auto (default), paper, chain (a matrix product state), or a file of nested JSON lists",
            (o, line, flag) => o with { Tree = ReadTree(line.GetRequiredValue(flag)) }),
        Valued<RunOptions>(
            "--clusters", "C", "Number of clusters for --tree paper",
            (o, line, flag) => line.GetCount(flag) is var count && o.Tree.Kind == TreeKind.Paper
                ? o with { Clusters = count }
                : throw new InputException("--clusters applies to the paper's tree only", hint: "add --tree paper")),
    ];

    public static Flag<QueryOptions>[] OfQuery() =>
    [
        .. OfOutputs<QueryOptions>(),
        Valued<QueryOptions>(
            "--density", "Q,Q,...",
            $"Reduced density matrix of up to {Limit.DensityQubits.Most} qubits; the first is the lowest bit of an index",
            (o, line, flag) => o with { Density = ReadQubits(flag.Name, line.GetRequiredValue(flag)) }),
        Valued<QueryOptions>(
            "--overlap", "OTHER", "The overlap <STATE|OTHER> with another saved state on the same tree",
            (o, line, flag) => o with { OverlapWith = line.GetValue(flag) }),
    ];

    private static Flag<T>[] OfOutputs<T>()
        where T : OutputOptions =>
    [
        Valued<T>(
            "--shots", "N", $"Draw N shots. Default: {OutputOptions.DefaultShots} when no other output is named",
            (o, line, flag) => o with { Shots = line.GetCount(flag) }),
        Valued<T>(
            "--seed", "S", "The same seed gives the same counts. Default: random, and printed",
            (o, line, flag) => o with { Seed = line.GetWhole(flag, 0, long.MaxValue) }),
        Repeated<T>(
            "--observable", "P", "Expectation of a Pauli sum: Z0, \"0.5*Z0 - 2*Z1 X3\" or XIZI. Repeatable",
            (o, texts) => o with { Observables = texts }),
        Repeated<T>(
            "--observables", "FILE", "A file with one observable a line, or a Hamiltonian as a library prints it",
            (o, paths) => o with { Observables = [.. o.Observables, .. paths.SelectMany(InputFiles.ReadObservables)] }),
        Repeated<T>(
            "--amplitude", "BITS", "Amplitude of a basis state, qubit 0 rightmost. Repeatable",
            (o, texts) => o with { Amplitudes = texts }),
        Valued<T>(
            "--probabilities", "Q,Q,...",
            $"Exact probabilities of up to {Limit.ProbabilityQubits.Most} qubits; the first is rightmost",
            (o, line, flag) => o with { Probabilities = ReadQubits(flag.Name, line.GetRequiredValue(flag)) }),
        Valued<T>("--statevector", "FILE.npy", "Write the dense vector for numpy", (o, _, _) => o with { StateVector = true }),
        Switch<T>(
            "--entropy", "Entanglement entropy and Schmidt values of each edge of the tree", o => o with { Entropy = true }),
    ];

    private static TreeShape ReadTree(string text) => text switch
    {
        "auto" => TreeShape.Auto,
        "paper" => TreeShape.Paper(),
        "chain" => TreeShape.Chain,
        _ when Path.Exists(text) => new TreeShape(TreeKind.File, file: InputFiles.Read(text)),
        _ => throw new InputException(
            $"--tree needs auto, paper, chain or a file, and there is no file '{text}'",
            hint: Spelling.Nearest(text, ["auto", "paper", "chain"]) is { } near ? $"did you mean --tree {near}?" : null),
    };

    private static int[] ReadQubits(string flag, string list) =>
        Array.ConvertAll(list.Split(',', StringSplitOptions.TrimEntries), text =>
            int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out int qubit)
                ? qubit
                : throw new InputException($"{flag} needs qubit numbers, not '{list}'", hint: "write them as 0,3,4"));
}
