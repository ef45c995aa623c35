using Ttn.Circuits.Model;
using Ttn.Circuits.OpenQasm;
using Ttn.Circuits.Simplification;
using Ttn.Circuits.Text;
using Ttn.Engine.Conducting;
using Ttn.Numerics.Decompositions;
using Ttn.Planning.Trees;

namespace Ttn.Engine.Jobs;

/// <summary>A job with all its texts read and checked, so that bad input is found before any work is done.</summary>
internal sealed class Problem
{
    private readonly List<Instruction> dynamic;

    public Problem(Job job)
    {
        Job = job;
        Circuit circuit = QasmReader.Read(job.Source.Name, job.Source.Text, job.Includes.GetValueOrDefault, job.Inputs);
        Qubits = circuit.QubitCount;
        Observables = [.. job.Observables.Select(text => PauliSumReader.Read(text, Qubits))];
        Amplitudes = [.. job.Amplitudes.Select(text => BitString.Read(text, Qubits))];
        Initial = job.Initial is null ? null : BitString.Read(job.Initial, Qubits);
        Parts = CircuitParts.Of(circuit, Initial);
        dynamic = GateRuns.Simplify(Parts.Dynamic);
        GivenTree = job.TreeFile is { } file ? TreeJson.Read(file.Name, file.Text, Qubits) : null;
        Shots = job.Shots ?? (Observables.Length + Amplitudes.Length > 0 || job.StateVector || job.Entropy ? 0 : Job.DefaultShots);
        if (Parts.Dynamic.Count > 0 && (Amplitudes.Length > 0 ? "an amplitude" : job.StateVector ? "a state vector" : job.Entropy ? "an entropy" : null) is { } output)
        {
            throw new InputException(
                $"{output} needs one final state, but this circuit measures or resets in mid-circuit, so its state differs from shot to shot",
                Parts.CollapsePlace,
                "ask for --shots, or for an --observable, which is then the mean over the shots");
        }

        if (job.StateVector && Qubits > Outputs.Amplitudes.MostDenseQubits)
        {
            throw new InputException(
                $"a state vector of {Qubits} qubits goes over the limit of {Outputs.Amplitudes.MostDenseQubits} qubits",
                hint: "ask for single amplitudes with --amplitude");
        }
    }

    public Job Job { get; }

    public int Qubits { get; }

    public CircuitParts Parts { get; }

    public PauliSum[] Observables { get; }

    public bool[][] Amplitudes { get; }

    public bool[]? Initial { get; }

    public Tree? GivenTree { get; }

    public int Shots { get; }

    public bool AsksOnlyForObservables => Shots == 0 && Amplitudes.Length == 0 && !Job.StateVector && !Job.Entropy && !Job.Report;

    /// <summary>Values under the texts that asked for them; null if none did.</summary>
    public static Dictionary<string, T>? ByText<T>(IReadOnlyList<string> texts, T[] values)
    {
        var byText = new Dictionary<string, T>();
        for (int i = 0; i < texts.Count; i++)
            byText[texts[i]] = values[i];
        return texts.Count == 0 ? null : byText;
    }

    public Dictionary<string, double>? ByText(double[] observed) => ByText(Job.Observables, observed);

    public Course CourseAt(int? cap) =>
        new(Qubits, Parts.Gates, new RunSettings(new Truncation(cap ?? int.MaxValue, Job.Cutoff), Initial))
        {
            Dynamic = dynamic,
            Bits = Parts.Bits,
            Shots = Shots,
            GivenTree = GivenTree,
        };
}
