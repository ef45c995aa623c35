using Ttn.Circuits.Simplification;
using Ttn.Engine.Conducting;
using Ttn.Engine.Outputs;
using Ttn.Planning.Costs;

namespace Ttn.Engine.Jobs;

/// <summary>
/// Answers a job that asks only for observables from their light cones: from one state for all of them, or from a smaller state
/// for each where that is predicted to be quicker.
/// </summary>
internal sealed class ConeStates
{
    /// <summary>Counted seconds for planning and starting any run.</summary>
    private const double RunOverhead = 0.004;

    /// <summary>Cones of at most this many qubits are small enough to run side by side.</summary>
    private const int SmallQubits = 20, SideBySide = 3;

    /// <summary>
    /// The search for separate cones gives up after this many looks at a gate, and ten for each gate of the circuit.
    /// </summary>
    private const long BaseEffort = 2_000_000;

    private readonly JobScope scope;
    private readonly Problem problem;
    private readonly PauliStrings strings;
    private readonly LightCones cones;

    public ConeStates(JobScope scope, Problem problem)
    {
        (this.scope, this.problem) = (scope, problem);
        strings = new PauliStrings(problem.Observables);
        cones = new LightCones(problem.Qubits, problem.Parts.Gates);
    }

    public static bool Suit(Problem problem) =>
        problem.AsksOnlyForObservables && problem.Parts.Dynamic.Count == 0 && problem.Job.Tree == TreeKind.Auto
            && problem.Observables.Any(sum => sum.Terms.Any(term => term.Factors.Length > 0));

    public async Task<Answer> AnswerAsync(int? cap)
    {
        double[] values = new double[strings.Distinct.Count];
        var all = new Group(cones.Find(strings.Distinct), [.. Enumerable.Range(0, values.Length)]);
        List<Group>? separate = Separate();
        double rival = separate is { Count: > 1 } ? separate.Sum(Estimate) : double.PositiveInfinity;
        Answer[] answers = await RunAsync(all, cap, values, quiet: false, rival) is { } together
            ? [together]
            : await RunEachAsync(separate!, cap, values);
        JobResult largest = answers.MaxBy(answer => answer.Result.PeakEntries)!.Result;
        int widest = answers.Max(answer => answer.Result.Qubits);
        return new Answer(
            largest with
            {
                Qubits = problem.Qubits,
                Fidelity = answers.Min(answer => answer.Result.Fidelity),
                MaxBond = answers.Max(answer => answer.Result.MaxBond),
                Observables = problem.ByText(strings.Combine(values)),
                Notes = answers.Length > 1
                    ? [$"Only the observables' {answers.Length} light cones were simulated, of up to {widest} qubits."]
                    : widest < problem.Qubits ? [$"Only the observables' light cone of {widest} qubits was simulated."] : [],
            },
            answers.Any(answer => answer.Capped));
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
        CostModel model = Evolution.ModelOf(CourseOf(group, null, out _), TreeKind.Auto);
        return RunOverhead + Math.Min(dense, model.Predict(Planning.Trees.ChainTree.Of(width)).Work);
    }

    private Course CourseOf(Group group, int? cap, out Cone cone)
    {
        cone = cones.Extract(group.Gates, [.. group.Strings.Select(index => strings.Distinct[index])]);
        RunSettings whole = problem.CourseAt(cap).Settings;
        bool[]? initial = whole.Initial is { } bits ? Array.ConvertAll(cone.Wires, wire => bits[wire]) : null;

        // A checkpoint holds a state on the cone's own qubits, so its name must pin down what they are.
        return new Course(cone.Wires.Length, cone.Gates,
            whole with { Initial = initial })
        { Name = $"cone {string.Join(',', cone.Wires)}: {string.Join(',', group.Gates)}" };
    }

    private async Task<Answer[]> RunEachAsync(List<Group> groups, int? cap, double[] values)
    {
        scope.Clock.End(JobPhase.Planning);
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
                        scope.Report(JobPhase.Gates, ++done, groups.Count);
                }

                return true;
            }
            finally
            {
                // If this one has failed, the others take no further cone.
                Interlocked.Exchange(ref taken, groups.Count);
            }
        }

        bool roomy = scope.Host.Threads.Pool.Budget > 1L << 30
            && groups.TrueForAll(group => WidthOf(group) <= SmallQubits);
        await Task.WhenAll(Enumerable.Range(0, roomy ? SideBySide : 1).Select(_ => scope.Host.Threads.RunAsync(WorkAsync)));
        scope.Clock.End(JobPhase.Gates);
        return answers;
    }

    private async Task<Answer?> RunAsync(
        Group group, int? cap, double[] values, bool quiet, double rival = double.PositiveInfinity)
    {
        await using Evolution? evolution = await Evolution.RunAsync(
            scope, CourseOf(group, cap, out Cone cone) with { IsQuiet = quiet }, rival);
        if (evolution is null)
            return null;
        Conductor conductor = evolution.Simulation.Conductor;
        double[] read = await Expectations.ReadAsync(conductor, evolution.Simulation.WireOf, cone.Strings);
        for (int i = 0; i < read.Length; i++)
            values[group.Strings[i]] = read[i];
        await evolution.CompleteAsync();
        if (!quiet)
            scope.Clock.End(JobPhase.Outputs);
        return new Answer(scope.ResultOf(cone.Wires.Length, conductor), conductor.Ledger.Capped);
    }

    /// <summary>The numbers of a cone's gates, and of the strings that it serves.</summary>
    private sealed record Group(int[] Gates, List<int> Strings);
}
