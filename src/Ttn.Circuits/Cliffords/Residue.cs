using Ttn.Circuits.Gates;
using Ttn.Circuits.Model;
using Ttn.Circuits.Passes;

namespace Ttn.Circuits.Cliffords;

/// <summary>Makes a circuit of what a frame has left for the tree, on just the wires that it needs.</summary>
internal static class Residue
{
    /// <summary>
    /// Up to so many wires a step takes less time than its message, so states are stacked. Where the only choices are signs,
    /// nothing waits for a message, and the limit is lower.
    /// </summary>
    private const int MostStacked = 14, MostStackedForSigns = 10;

    /// <param name="whole">The circuit that was framed.</param>
    /// <param name="onTree">On the qubits' numbers.</param>
    /// <param name="signs">Of the shots.</param>
    /// <param name="terms">Null if the final state is only measured.</param>
    public static FramedCircuit Of(Circuit whole, List<Instruction> onTree, SignProgram signs, FramedTerm[][]? terms)
    {
        HashSet<int> last = terms is null ? LastResets(onTree) : [];
        IReadOnlyList<Instruction> before = onTree.Without(last);
        int most = before.Any(one => one is Reset) ? MostStacked
            : before.Any(one => one is SignedRotation) ? MostStackedForSigns
            : 0;
        var wires = new Wires(whole.QubitCount, []);
        List<Instruction> placed = most > 0 ? wires.Place(onTree, reuse: true) : [];
        bool isStacked = most > 0 && wires.Qubits.Count <= most;
        if (!isStacked)
        {
            wires = new Wires(whole.QubitCount, [.. onTree.SelectMany(one => one.QubitsTouched()).Distinct().Order()]);
            placed = wires.Place(before, reuse: false);
        }

        int shared = placed.FindIndex(one => one is not Operation) is >= 0 and int first ? first : placed.Count;
        var circuit = new Circuit(Math.Max(1, wires.Qubits.Count), whole.BitCount, whole.Registers, placed[shared..])
        {
            Opening = [.. placed.Take(shared).Cast<PauliRotation>()
                .Select(one => one.Factors.Length < PauliLadders.ShortestString ? PauliAxis.AsGate(one) : (Operation)one)],
            IsNoisy = whole.IsNoisy,
        };
        return new FramedCircuit(
            circuit,
            signs,
            isStacked ? [] : [.. last.Order().Select(at => wires.Of(((Reset)onTree[at]).Qubit))],
            Array.ConvertAll(terms ?? [], sum => Array.ConvertAll(sum, wires.Place)),
            [.. wires.Qubits.DefaultIfEmpty()],
            isStacked);
    }

    /// <summary>The places of the resets on whose outcomes nothing on the tree depends.</summary>
    private static HashSet<int> LastResets(List<Instruction> all)
    {
        (HashSet<int> last, HashSet<int> used) = ([], []);
        for (int at = all.Count - 1; at >= 0; at--)
        {
            if (all[at] is Reset reset && !used.Contains(reset.Qubit))
                last.Add(at);
            else if (all[at] is not Operation)
                break;
            used.UnionWith(all[at].QubitsTouched());
        }

        return last;
    }

    /// <summary>
    /// Gives each qubit a wire when it is first used, unless it is one of those that have theirs from the start.
    /// </summary>
    private sealed class Wires
    {
        private readonly int?[] wireOf;
        private readonly Stack<int> free = new();

        public Wires(int qubitCount, int[] first)
        {
            wireOf = new int?[qubitCount];
            Array.ForEach(first, qubit => Of(qubit));
        }

        public List<int> Qubits { get; } = [];

        public int Of(int qubit) => wireOf[qubit] ??= free.Count > 0 ? free.Pop() : Add(qubit);

        /// <summary>If wires are reused, a reset frees its own.</summary>
        public List<Instruction> Place(IEnumerable<Instruction> all, bool reuse) => [.. all.Select(one => Place(one, reuse))];

        public FramedTerm Place(FramedTerm framed) => framed with
        {
            Term = framed.Term with { Factors = [.. framed.Term.Factors.Select(one => (Of(one.Qubit), one.Pauli)).Order()] },
        };

        private Instruction Place(Instruction one, bool reuse) => one switch
        {
            Reset reset => new Reset(reuse ? Release(reset.Qubit) : Of(reset.Qubit)),
            SignedRotation signed => new SignedRotation(signed.Rotation.On(Of)),
            _ => ((Operation)one).On(Of),
        };

        private int Add(int qubit)
        {
            Qubits.Add(qubit);
            return Qubits.Count - 1;
        }

        private int Release(int qubit)
        {
            free.Push(Of(qubit));
            wireOf[qubit] = null;
            return free.Peek();
        }
    }
}
