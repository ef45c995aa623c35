using Ttn.Circuits.Model;
using Ttn.Circuits.Observables;
using Ttn.Circuits.Passes;
using Ttn.Engine.Storage;
using Ttn.Jobs.Accuracy;
using Ttn.Jobs.Results;
using Ttn.Jobs.Running;
using Ttn.Planning.Costs;
using Ttn.Planning.Trees;

namespace Ttn.Jobs.Answering;

/// <summary>
/// Answers a job that asks only for observables, and for shots or probabilities of some qubits, from light cones: from one state
/// for all of it, or from a smaller state for each Pauli string where that is predicted to be quicker.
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

    /// <summary>A sum of more strings than this for each qubit is never worth cones of their own.</summary>
    private const int MostStringsPerQubit = 50;

    private readonly PauliStrings strings = new(job.Questions.Observables);
    private readonly LightCones cones = new(job.Compiled.Circuit);

    /// <summary>A Z for each qubit that the shots measure, or whose probabilities are listed.</summary>
    private readonly (int Qubit, Pauli Pauli)[] measured = [.. MeasuredBy(job).Select(qubit => (qubit, Pauli.Z))];

    private int Qubits => job.Compiled.Circuit.QubitCount;

    /// <summary>Null unless cones can answer the job, and for one with shots, leave out some qubits.</summary>
    public static ConeStates? For(Job job)
    {
        bool measuresAll = MeasuredBy(job).Count() == job.Compiled.Circuit.QubitCount;
        if (job.Options is not { Report: false, Tree.Kind: TreeKind.Auto, InitialState: null }
            || job.Questions.NeedFinalState || measuresAll)
            return null;
        var states = new ConeStates(job);
        bool suit = states.measured.Length > 0
            ? states.WidthOf(states.All()) is > 0 and int width && width < states.Qubits
            : states.strings.Distinct.Count > 0;
        return suit ? states : null;
    }

    public async Task<Answer> AnswerAsync(int? cap)
    {
        Estimate[] sums = Array.ConvertAll(strings.Constants, constant => new Estimate(constant, 0, 0));
        Group all = All();
        List<Group>? separate = null;
        double Rival()
        {
            separate = measured.Length == 0 && strings.Distinct.Count <= MostStringsPerQubit * Qubits ? Separate() : null;
            return separate is { Count: > 1 } ? separate.Sum(SecondsOf) : double.PositiveInfinity;
        }

        // A row of a sweep may be told that one state loses, without having asked for the rival.
        ConeAnswer[] answers = await RunAsync(all, cap, quiet: false, Rival) is { } together ? [together]
            : await RunEachAsync(separate ?? Separate() ?? [all], cap);
        foreach (ConeAnswer answer in answers)
        {
            for (int i = 0; i < answer.Observables.Length; i++)
                sums[answer.Observables[i]] += answer.Estimates.Sums[i];
        }

        int widest = answers.Max(answer => answer.Result.Qubits);
        string whose = measured.Length == 0 ? "the observables'" : strings.Distinct.Count == 0 ? "the measured qubits'"
            : "the outputs'";
        bool isPart = widest < Qubits || all.Gates.Length < cones.GateCount;
        Result result = answers.MaxBy(answer => answer.Result.PeakEntries)!.Result with
        {
            Qubits = Qubits,
            MaxBond = answers.Max(answer => answer.Result.MaxBond),
            Notes = answers.Length > 1 ? [$"Only {whose} {answers.Length} light cones were simulated, of up to {widest} qubits."]
                : isPart ? [$"Only {whose} light cone of {widest} qubit{(widest == 1 ? "" : "s")} was simulated."]
                : [],
        };
        var worst = new Estimates(
            answers.Min(answer => answer.Estimates.Kept), answers.Min(answer => answer.Estimates.Fidelity), sums);
        return new Answer(worst.AddTo(result, job.Questions), answers.Any(answer => answer.Capped));
    }

    private static IEnumerable<int> MeasuredBy(Job job) =>
        (job.Questions.Shots > 0 ? job.Compiled.Circuit.FinalMeasurements.Values : []).Union(job.Questions.Probabilities);

    private Group All() => new(cones.Find([.. strings.Distinct, measured]), [.. Enumerable.Range(0, strings.Distinct.Count)]);

    /// <summary>A group's strings, and last the measured qubits.</summary>
    private (int Qubit, Pauli Pauli)[][] StringsOf(Group group) =>
        [.. group.Strings.Select(index => strings.Distinct[index]), measured];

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

    private int WidthOf(Group group) => cones.WiresOf(group.Gates, StringsOf(group)).Length;

    /// <summary>
    /// Counted seconds as a state vector, which a tree can only improve on; for a wide cone, as a chain if that is less.
    /// </summary>
    private double SecondsOf(Group group)
    {
        int width = WidthOf(group);
        double dense = Rates.Size(width) * (Rates.StoredEntry + Rates.GateEntry * group.Gates.Length / 2);
        if (width <= SmallQubits)
            return RunOverhead + dense;
        CostModel model = job.Compiled.ModelOf(ConeOf(group).Circuit, TreeKind.Auto, cap: null);
        return RunOverhead + Math.Min(dense, model.Predict(ChainTree.Of(width)).Work);
    }

    private Cone ConeOf(Group group) => cones.Extract(group.Gates, StringsOf(group));

    private async Task<ConeAnswer[]> RunEachAsync(List<Group> groups, int? cap)
    {
        job.Clock.End(JobPhase.Planning);
        var answers = new ConeAnswer[groups.Count];
        int taken = -1, done = 0;
        async Task<bool> WorkAsync()
        {
            try
            {
                for (int index; (index = Interlocked.Increment(ref taken)) < groups.Count;)
                {
                    answers[index] = (await RunAsync(groups[index], cap, quiet: true))!;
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

    private async Task<ConeAnswer?> RunAsync(Group group, int? cap, bool quiet, Func<double>? rival = null)
    {
        Cone cone = ConeOf(group);
        // A checkpoint holds a state on the cone's own qubits, so its name must pin down what they are.
        string name = $"cone {string.Join(',', cone.Wires)}: {string.Join(',', group.Gates)}";
        await using JobRun? run = await JobRun.OfAsync(job, cone.Circuit, name, cap, quiet, rival);
        if (run is null)
            return null;

        // Of each observable, the terms that this cone serves.
        IGrouping<int, PauliTerm>[] parts = [.. group.Strings
            .SelectMany((index, own) => strings.Uses[index].Select(
                use => (use.Sum, Term: new PauliTerm(use.Coefficient, cone.Strings[own]))))
            .GroupBy(use => use.Sum, use => use.Term)];
        Dictionary<int, int> ownQubits =
            measured.Zip(cone.Strings[^1], (qubit, inCone) => (qubit.Qubit, inCone.Qubit)).ToDictionary();
        int[] listed = [.. job.Questions.Probabilities.Select(qubit => ownQubits[qubit])];
        var outputs = new StateOutputs(run.State, job.Questions) { Listed = listed };
        Result result = outputs.Bare();
        PauliSum[] sums = Array.ConvertAll(parts, part => new PauliSum([.. part]));
        Estimates estimates = await FidelitySearch.ReadAsync(job, run, sums, async () =>
        {
            if (job.Options.Details)
                result = result with { Details = Renamed(await Entanglement.DetailsAsync(run.Run), cone) };
            if (measured.Length > 0)
                result = await outputs.AddOthersAsync(result, ReadoutOf(ownQubits), job.Context);
        });
        await run.CompleteAsync();
        run.Clock.End(JobPhase.Outputs);
        return new ConeAnswer(result, estimates, Array.ConvertAll(parts, part => part.Key), run.State.Ledger.Capped);
    }

    private Readout ReadoutOf(Dictionary<int, int> ownQubits)
    {
        var whole = Readout.Of(job.Compiled.Circuit);
        return job.Questions.Shots == 0 ? whole with { QubitOfBit = new Dictionary<int, int>() }
            : whole with { QubitOfBit = whole.QubitOfBit.ToDictionary(bit => bit.Key, bit => ownQubits[bit.Value]) };
    }

    private RunDetails Renamed(RunDetails details, Cone cone) => details with
    {
        Nodes = [.. details.Nodes.Select(
            node => node with { Qubits = [.. node.Qubits.Select(own => cones.QubitOn(cone.Wires[own])).Order()] })],
    };

    /// <summary>What one cone gave. Its estimates are of its parts of the observables with these numbers.</summary>
    private sealed record ConeAnswer(Result Result, Estimates Estimates, int[] Observables, bool Capped);

    /// <summary>The numbers of a cone's gates, and of the strings that it serves.</summary>
    private sealed record Group(int[] Gates, List<int> Strings);
}
