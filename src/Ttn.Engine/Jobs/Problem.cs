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
        Circuit circuit = QasmProgram.Read(job.Source, job.Includes.GetValueOrDefault).Bind(job.Inputs);
        Qubits = circuit.QubitCount;
        Outputs = new StateOutputs(job, Qubits);
        Initial = job.Initial is null ? null : BitString.Read(job.Initial, Qubits);
        Parts = CircuitParts.Of(circuit, Initial);
        dynamic = GateRuns.Simplify(Parts.Dynamic);
        GivenTree = job.TreeFile is { } file ? TreeJson.Read(file.Name, file.Text, Qubits) : null;
        if (Parts.Dynamic.Count > 0 && job.NeedsFinalState())
        {
            string output = job.Save ? "--save"
                : job.Amplitudes.Count > 0 ? "an amplitude" : job.StateVector ? "a state vector" : "an entropy";
            throw new InputException(
                $"{output} needs one final state, but this circuit measures or resets in mid-circuit, so its state differs from shot to shot",
                Parts.CollapsePlace,
                "ask for --shots, or for an --observable, which is then the mean over the shots");
        }
    }

    public Job Job { get; }

    public int Qubits { get; }

    public CircuitParts Parts { get; }

    public StateOutputs Outputs { get; }

    public PauliSum[] Observables => Outputs.Observables;

    public bool[]? Initial { get; }

    public Tree? GivenTree { get; }

    public int Shots => Outputs.ShotCount;

    public bool AsksOnlyForObservables => Shots == 0 && !Job.NeedsFinalState() && !Job.Report;

    public Dictionary<string, double>? ByText(double[] observed) => StateOutputs.ByText(Job.Observables, observed);

    public Course CourseAt(int? cap) =>
        new(Qubits, Parts.Gates, new RunSettings(new Truncation(cap ?? int.MaxValue, Job.Cutoff), Initial))
        {
            Dynamic = dynamic,
            Bits = Parts.Bits,
            Shots = Shots,
            GivenTree = GivenTree,
        };
}
