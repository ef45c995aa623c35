using Ttn.Circuits.Observables;
using Ttn.Circuits.Passes;
using Ttn.Jobs.Accuracy;
using Ttn.Jobs.Results;
using Ttn.Jobs.Running;
using Ttn.Planning.Costs;
using Ttn.Planning.Trees;

namespace Ttn.Jobs.Answering;

/// <summary>
/// Answers a job that asks only for observables from their light cones: from one state for all of them, or from a smaller state
/// for each where that is predicted to be quicker.
/// </summary>
internal sealed class ConeStates(Job job)
{
    /// <summary>Counted seconds for planning and starting any run.</summary>
    private const double RunOverhead = 0.004;

    /// <summary>Cones of at most this many qubits are small enough to run side by side.</summary>
    private const int SmallQubits = 20, SideBySide = 3;

    /// <summary>
    /// The search for separate cones gives up after this many looks at a gate, and ten for each gate of the circuit.
    /// </summary>
    private const long BaseEffort = 2_000_000;

    private readonly PauliStrings strings = job.Questions.Strings;
    private readonly LightCones cones = new(job.Compiled.Circuit);

    public static bool Suit(Job job) => job.Questions is { Shots: 0, Strings.Distinct.Count: > 0, NeedFinalState: false }
        && job.Options is { Report: false, Tree.Kind: TreeKind.Auto };

    public async Task<Answer> AnswerAsync(int? cap)
    {
        var values = new StringEstimate[strings.Distinct.Count];
        var all = new Group(cones.Find(strings.Distinct), [.. Enumerable.Range(0, values.Length)]);
        List<Group>? separate = Separate();
        double rival = separate is { Count: > 1 } ? separate.Sum(Estimate) : double.PositiveInfinity;
        Answer[] answers = await RunAsync(all, cap, values, quiet: false, rival) is { } together
            ? [together]
            : await RunEachAsync(separate!, cap, values);
        Result largest = answers.MaxBy(answer => answer.Result.PeakEntries)!.Result;
        int qubits = job.Compiled.Circuit.QubitCount, widest = answers.Max(answer => answer.Result.Qubits);
        Result result = largest with
        {
            Qubits = qubits,
            MaxBond = answers.Max(answer => answer.Result.MaxBond),
            Notes = answers.Length > 1
                ? [$"Only the observables' {answers.Length} light cones were simulated, of up to {widest} qubits."]
                : widest < qubits ? [$"Only the observables' light cone of {widest} qubits was simulated."] : [],
        };
        var worst = new Estimates(
            answers.Min(answer => answer.Result.FidelityKept!.Value), answers.Min(answer => answer.Result.Fidelity), values);
        return new Answer(worst.AddTo(result, job.Questions), answers.Any(answer => answer.Capped));
    }

    /// <summary>Each string's own cone, those with equal cones together; null if finding them all would take too long.</summary>
    private List<Group>? Separate()
    {
        long most = cones.Effort + BaseEffort + 10L * cones.GateCount;
        var groups = new Dictionary<int[], Group>(
            EqualityComparer<int[]>.Create((a, b) => a.AsSpan().SequenceEqual(b), gates => gates.Aggregate(0, HashCode.Combine)));
        for (int index = 0; index < strings.Distinct.Count && cones.Effort < most; index++)
        {
            int[] gates = cones.Find([strings.Distinct[index]]);
            groups.TryAdd(gates, new Group(gates, []));
            groups[gates].Strings.Add(index);
        }

        return cones.Effort < most ? [.. groups.Values] : null;
    }

    private int WidthOf(Group group) => cones.WiresOf(group.Gates, group.Strings.Select(index => strings.Distinct[index])).Length;

    /// <summary>
    /// Counted seconds as a state vector, which a tree can only improve on; for a wide cone, as a chain if that is less.
    /// </summary>
    private double Estimate(Group group)
    {
        int width = WidthOf(group);
        double dense = Rates.Size(width) * (Rates.StoredEntry + Rates.GateEntry * group.Gates.Length / 2);
        if (width <= SmallQubits)
            return RunOverhead + dense;
        CostModel model = job.Compiled.ModelOf(ConeOf(group).Circuit, TreeKind.Auto, cap: null);
        return RunOverhead + Math.Min(dense, model.Predict(ChainTree.Of(width)).Work);
    }

    private Cone ConeOf(Group group) => cones.Extract(group.Gates, [.. group.Strings.Select(index => strings.Distinct[index])]);

    private async Task<Answer[]> RunEachAsync(List<Group> groups, int? cap, StringEstimate[] values)
    {
        job.Clock.End(JobPhase.Planning);
        var answers = new Answer[groups.Count];
        int taken = -1, done = 0;
        async Task<bool> WorkAsync()
        {
            try
            {
                for (int index; (index = Interlocked.Increment(ref taken)) < groups.Count;)
                {
                    answers[index] = (await RunAsync(groups[index], cap, values, quiet: true))!;
                    lock (answers)
                        job.Context.Report(JobPhase.Gates, ++done, groups.Count);
                }

                return true;
            }
            finally
            {
                // If this one has failed, the others take no further cone.
                Interlocked.Exchange(ref taken, groups.Count);
            }
        }

        bool roomy = job.Host.Threads.Pool.Budget > 1L << 30
            && groups.TrueForAll(group => WidthOf(group) <= SmallQubits);
        await Task.WhenAll(Enumerable.Range(0, roomy ? SideBySide : 1).Select(_ => job.Host.Threads.RunAsync(WorkAsync)));
        job.Clock.End(JobPhase.Gates);
        return answers;
    }

    private async Task<Answer?> RunAsync(
        Group group, int? cap, StringEstimate[] values, bool quiet, double rival = double.PositiveInfinity)
    {
        Cone cone = ConeOf(group);
        // A checkpoint holds a state on the cone's own qubits, so its name must pin down what they are.
        string name = $"cone {string.Join(',', cone.Wires)}: {string.Join(',', group.Gates)}";
        await using JobRun? run = await JobRun.OfAsync(job, cone.Circuit, name, cap, quiet, rival);
        if (run is null)
            return null;
        Estimates read = await FidelitySearch.ReadAsync(job, run, cone.Strings, () => Task.CompletedTask);
        for (int i = 0; i < read.Strings.Length; i++)
            values[group.Strings[i]] = read.Strings[i];
        await run.CompleteAsync();
        run.Clock.End(JobPhase.Outputs);
        Result result = new StateOutputs(run.State, job.Questions).Bare();
        return new Answer(result with { Fidelity = read.Fidelity, FidelityKept = read.Kept }, run.State.Ledger.Capped);
    }

    /// <summary>The numbers of a cone's gates, and of the strings that it serves.</summary>
    private sealed record Group(int[] Gates, List<int> Strings);
}
