using Ttn.Circuits.Model;
using Ttn.Jobs.Accuracy;
using Ttn.Jobs.Results;
using Ttn.Jobs.Running;

namespace Ttn.Jobs.Answering;

/// <summary>A job's whole circuit or a light cone of it, with what is asked of that, all on its own qubits.</summary>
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

    public static Part Whole(Job job) =>
        new(job.Compiled.Circuit, job.Questions.Observables, job.Questions.Probabilities, job.Questions.Seed);

    /// <summary>Null if that is predicted to take longer than the rival's counted seconds.</summary>
    public Task<JobRun?> RunAsync(Job job, int? cap, Func<double>? rival = null) =>
        JobRun.OfAsync(job, job.Compiled.ModelOf(Circuit, job.Options.Tree.Kind, cap), Name, IsQuiet, rival);
}

/// <summary>What a part gave at one cap: its other outputs, its sums, and whether the cap cut anything.</summary>
internal sealed record PartAnswer(Result Result, Estimates Estimates, bool Capped)
{
    public Answer ForWhole(Job job) => new(Estimates.AddTo(Result, job.Questions), Capped);
}
