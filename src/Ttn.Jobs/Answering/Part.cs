using Ttn.Circuits.Cliffords;
using Ttn.Circuits.Model;
using Ttn.Engine.Runs;
using Ttn.Jobs.Accuracy;
using Ttn.Jobs.Requests;
using Ttn.Jobs.Results;
using Ttn.Jobs.Running;
using Ttn.Planning.Plans;
using Ttn.Planning.Trees;

namespace Ttn.Jobs.Answering;

/// <summary>A job's whole circuit, a light cone or what a frame leaves, with what is asked of it, on its own qubits.</summary>
/// <param name="Circuit">Lowered.</param>
/// <param name="Sums">The observables, or their terms that it serves.</param>
/// <param name="Listed">The qubits whose probabilities are wanted.</param>
/// <param name="Seed">Of its shots.</param>
internal sealed record Part(Circuit Circuit, PauliSum[] Sums, IReadOnlyList<int> Listed, long Seed)
{
    /// <summary>Tells it from the job's other parts, in the keys of checkpoints.</summary>
    public string Name { get; init; } = "";

    /// <summary>By which <see cref="Cones"/> finds it again; null for the whole circuit.</summary>
    public int[]? Strings { get; init; }

    /// <summary>Whether it is one of many, and so stays out of the job's progress and clock.</summary>
    public bool IsQuiet { get; init; }

    /// <summary>If it is what a Clifford frame leaves, for which output, and with what else.</summary>
    public (FramedOutput Output, FramedCircuit Framed)? Frame { get; init; }

    /// <summary>Whether its tree is one node, whatever the planner would choose.</summary>
    public bool IsVector { get; init; }

    /// <summary>Whether the job's counts, if any, come from it.</summary>
    public bool IsCounted => Frame?.Output is not (FramedOutput.Observables or FramedOutput.Probabilities);

    public static Part Whole(Job job) =>
        new(job.Compiled.Circuit, job.Questions.Observables, job.Questions.Probabilities, job.Questions.Seed);

    /// <summary>The most by which a shot can move one of the sums.</summary>
    public double SizeOf(int sum) => Frame?.Framed.SizeOf(sum) ?? Sums[sum].Size;

    /// <summary>Null if that is predicted to take longer than the rival.</summary>
    public Task<JobRun?> RunAsync(Job job, int? cap, Rival? rival = null) => JobRun.OfAsync(
        job, job.Compiled.ModelOf(Circuit, job.Options.Tree.Kind, cap), Name, IsQuiet, rival,
        IsVector ? Tree.OneNode(Circuit.QubitCount) : null);

    public IShotReader ReaderOf(Run run, Questions questions) =>
        Frame is var (_, framed) ? new FrameReader(run, this, framed, questions) : new BranchReader(run, this, questions);
}

/// <summary>What a part gave at one cap: its other outputs, its sums, and whether the cap cut anything.</summary>
internal sealed record PartAnswer(Result Result, Estimates Estimates, bool Capped)
{
    public Answer ForWhole(Job job) => new(Estimates.AddTo(Result, job.Questions), Capped);

    /// <summary>With the job's own qubits in its details.</summary>
    public PartAnswer On(Func<int, int> qubitOf) => Result.Details is not { } details ? this : this with
    {
        Result = Result with
        {
            Details = details with
            {
                Nodes = [.. details.Nodes.Select(node => node with { Qubits = [.. node.Qubits.Select(qubitOf).Order()] })],
            },
        },
    };
}
