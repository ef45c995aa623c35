using Ttn.Circuits.Model;
using Ttn.Circuits.OpenQasm;
using Ttn.Circuits.Simplification;
using Ttn.Circuits.Text;
using Ttn.Numerics.Decompositions;
using Ttn.Planning.Trees;

namespace Ttn.Engine.Jobs;

/// <summary>A job with all its texts read and checked, so that bad input is found before any work is done.</summary>
internal sealed class Problem
{
    public Problem(Job job)
    {
        Job = job;
        Circuit circuit = QasmReader.Read(job.Source.Name, job.Source.Text, job.Includes.GetValueOrDefault);
        Qubits = circuit.QubitCount;
        Unitary = UnitaryPart.Of(circuit);
        Observables = [.. job.Observables.Select(text => PauliSumReader.Read(text, Qubits))];
        Amplitudes = [.. job.Amplitudes.Select(text => BitString.Read(text, Qubits))];
        Initial = job.Initial is null ? null : BitString.Read(job.Initial, Qubits);
        GivenTree = job.TreeFile is { } file ? TreeJson.Read(file.Name, file.Text, Qubits) : null;
        Shots = job.Shots ?? (Observables.Length + Amplitudes.Length > 0 || job.StateVector || job.Entropy ? 0 : Job.DefaultShots);
        if (job.StateVector && Qubits > Outputs.Amplitudes.MostDenseQubits)
        {
            throw new InputException(
                $"a state vector of {Qubits} qubits goes over the limit of {Outputs.Amplitudes.MostDenseQubits} qubits",
                hint: "ask for single amplitudes with --amplitude");
        }
    }

    public Job Job { get; }

    public int Qubits { get; }

    public UnitaryPart Unitary { get; }

    public PauliSum[] Observables { get; }

    public bool[][] Amplitudes { get; }

    public bool[]? Initial { get; }

    public Tree? GivenTree { get; }

    public int Shots { get; }

    public Truncation Truncation => new(Job.MaxBond ?? int.MaxValue, Job.Cutoff);
}
