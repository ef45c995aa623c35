using System.Runtime.InteropServices;
using Ttn.Circuits.Gates;
using Ttn.Circuits.Model;

namespace Ttn.Planning.Costs;

/// <summary>One operation, or one two-qubit target of it, as the cost model sees it.</summary>
/// <param name="Net">Its net, or the complement (~) of its qubit if it has only one.</param>
/// <param name="Rank">Its gate bond.</param>
/// <param name="Growth">The most by which it multiplies a bond.</param>
internal readonly record struct Interaction(int Net, int Rank, int Growth);

/// <summary>
/// All that the choice of a tree needs to know of a circuit: which qubits interact, how strongly, and in what order.
/// </summary>
internal sealed class Interactions
{
    /// <summary>
    /// A gate on three or more qubits pays a bit of its own beside its run's, which a short run does not win back.
    /// </summary>
    private const int ShortestRunOfWideGates = 4;

    private readonly Hypergraph.Builder builder;
    private readonly List<Interaction> sequence = [];
    private readonly Dictionary<int, List<int>> pinsOfRun = [];
    private readonly bool[] entangled;

    public Interactions(Circuit circuit)
    {
        builder = new Hypergraph.Builder(circuit.QubitCount);
        entangled = new bool[circuit.QubitCount];
        GatesOn = new double[circuit.QubitCount];
        IReadOnlyList<Operation> operations = circuit.AllOperations();
        var runs = new ControlRuns(circuit.QubitCount, operations);
        for (int index = 0; index < operations.Count; index++)
            Add(operations[index], runs.Longest(index));
        foreach (List<int> pins in pinsOfRun.Values)
            builder.Add(CollectionsMarshal.AsSpan(pins), new Load(1, 0, 0));
        Graph = builder.Build();
    }

    /// <summary>The bits of the nets that cross an edge add up to a bound on its bond.</summary>
    public Hypergraph Graph { get; }

    public ReadOnlySpan<Interaction> Sequence => CollectionsMarshal.AsSpan(sequence);

    /// <summary>Each qubit's share of the passes that gates make over the tensor that holds it.</summary>
    public double[] GatesOn { get; }

    /// <summary>The passes over a tensor for each pin: one for a one-qubit gate, and one for two qubits of any other.</summary>
    public static double Passes(int pinCount) => pinCount == 1 ? 1 : 0.5;

    private void Add(Operation operation, (int Run, int Qubit, int Length) run)
    {
        int[] qubits = [.. operation.Qubits];
        if (qubits.Length == 1)
        {
            GatesOn[qubits[0]] += Passes(1);
            sequence.Add(new Interaction(~qubits[0], 1, 1));
        }

        if (qubits.Length < 2)
            return;
        Gate? gate = operation as Gate;
        bool branches = gate is not { Controls.Length: 0 };
        int rank = branches ? 2 : qubits.Length == 2 ? OperatorRank.Of(gate!.Matrix) : FullRank(qubits.Length);
        bool wide = gate is not null && qubits.Length > 2 && !(gate.Controls is [var only] && only.Qubit == run.Qubit);
        bool shared = rank == 2 && run.Length >= (wide ? ShortestRunOfWideGates : 2);
        if (shared)
        {
            (CollectionsMarshal.GetValueRefOrAddDefault(pinsOfRun, run.Run, out _) ??= []).AddRange(qubits);
            if (wide)
                builder.Add(Array.FindAll(qubits, qubit => qubit != run.Qubit), new Load(1, 0, 0));
        }

        // A qubit that is still in a product state brings a dimension of only 2 to the other side.
        bool fresh = qubits.Length == 2 && !(entangled[qubits[0]] && entangled[qubits[1]]);
        Carry(qubits, rank, fresh ? Math.Min(rank, 2) : rank, shared);
        if (operation is Fan fan)
        {
            foreach (FanTarget target in fan.Targets)
                CarryWithin(target.Qubits);
        }
        else if (branches && gate is not null)
            CarryWithin(gate.Targets);
    }

    private static int FullRank(int qubitCount) => 1 << Math.Min(qubitCount / 2 * 2, 30);

    private void CarryWithin(int[] targets)
    {
        if (targets.Length > 1)
            Carry([.. targets], FullRank(targets.Length), FullRank(targets.Length), shared: false);
    }

    private void Carry(int[] qubits, int rank, int growth, bool shared)
    {
        foreach (int qubit in qubits)
        {
            entangled[qubit] = true;
            GatesOn[qubit] += Passes(qubits.Length);
        }

        // Rounding up keeps every sum of bits exact; only a rank of 3 is changed by it.
        double bits = shared ? 0 : Math.Ceiling(Math.Log2(growth));
        sequence.Add(new Interaction(builder.Add(qubits, new Load(bits, 1, rank)), rank, growth));
    }
}
