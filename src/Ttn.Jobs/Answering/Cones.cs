using Ttn.Circuits.Model;
using Ttn.Circuits.Observables;
using Ttn.Circuits.Passes;
using Ttn.Jobs.Running;

namespace Ttn.Jobs.Answering;

/// <summary>
/// The numbers of a cone's gates, and of the distinct Pauli strings that it serves; none stands for all outputs.
/// </summary>
internal sealed record Group(int[] Gates, List<int> Strings);

/// <summary>A light cone as a part of its job.</summary>
/// <param name="Part">Its sums are its shares of some observables.</param>
/// <param name="Observables">The numbers of those.</param>
/// <param name="QubitOf">The job's qubit for each of its own.</param>
internal sealed record ConePart(Part Part, int[] Observables, Func<int, int> QubitOf);

/// <summary>The light cones of a job's observables, and of the qubits that it measures or lists.</summary>
internal sealed class Cones(Job job)
{
    /// <summary>
    /// The search for separate cones gives up after this many looks at a gate, and ten for each gate of the circuit.
    /// </summary>
    private const long BaseEffort = 2_000_000;

    /// <summary>A sum of more strings than this for each qubit is never worth cones of their own.</summary>
    private const int MostStringsPerQubit = 50;

    private readonly Circuit circuit = job.Compiled.Circuit;
    private readonly LightCones cones = new(job.Compiled.Circuit);

    /// <summary>A Z for each qubit that the shots measure, or whose probabilities are listed.</summary>
    private readonly (int Qubit, Pauli Pauli)[] measured = [.. MeasuredBy(job).Select(qubit => (qubit, Pauli.Z))];

    public PauliStrings Strings { get; } = new(job.Questions.Observables);

    public bool Measures => measured.Length > 0;

    /// <summary>One cone for all outputs. A qubit whose errors turn its axis counts with two axes.</summary>
    public Group All => field ??= new(
        cones.Find(
        [
            .. Strings.Distinct,
            measured,
            [.. measured.Where(one => circuit.MeasureErrors.GetValueOrDefault(one.Qubit)?.FinalTurn is not null)
                .Select(one => (one.Qubit, Pauli.X))],
        ]),
        []);

    public bool DropsGates => All.Gates.Length < cones.GateCount;

    public static IEnumerable<int> MeasuredBy(Job job) =>
        (job.Questions.Shots > 0 ? job.Compiled.Circuit.FinalMeasurements.Values : []).Union(job.Questions.Probabilities);

    /// <summary>Each string's own cone, those with equal cones together; null if that is of no use, or takes too long.</summary>
    public List<Group>? Separate()
    {
        if (Measures || Strings.Distinct.Count > MostStringsPerQubit * circuit.QubitCount)
            return null;
        long most = cones.Effort + BaseEffort + 10L * cones.GateCount;
        var groups = new Dictionary<int[], Group>(
            EqualityComparer<int[]>.Create((a, b) => a.AsSpan().SequenceEqual(b), gates => gates.Aggregate(0, HashCode.Combine)));
        for (int index = 0; index < Strings.Distinct.Count && cones.Effort < most; index++)
        {
            int[] gates = cones.Find([Strings.Distinct[index]]);
            groups.TryAdd(gates, new Group(gates, []));
            groups[gates].Strings.Add(index);
        }

        return cones.Effort < most ? [.. groups.Values] : null;
    }

    public int WidthOf(Group group) => cones.WiresOf(group.Gates, FactorsOf(group)).Length;

    public Circuit CircuitOf(Group group) => cones.Extract(group.Gates, FactorsOf(group)).Circuit;

    /// <summary>That of the group with these strings.</summary>
    public ConePart PartOf(int[] strings) =>
        PartOf(strings is [int first, ..] ? new Group(cones.Find([Strings.Distinct[first]]), [.. strings]) : All);

    public ConePart PartOf(Group group)
    {
        Cone cone = cones.Extract(group.Gates, FactorsOf(group));
        IGrouping<int, PauliTerm>[] shares = [.. StringsOf(group)
            .SelectMany((index, own) => Strings.Uses[index].Select(
                use => (use.Sum, Term: new PauliTerm(use.Coefficient, cone.Strings[own]))))
            .GroupBy(use => use.Sum, use => use.Term)];
        Dictionary<int, int> ownQubits =
            measured.Zip(cone.Strings[^1], (qubit, inCone) => (qubit.Qubit, inCone.Qubit)).ToDictionary();
        Circuit measuring = job.Questions.Shots == 0 ? cone.Circuit : cone.Circuit with
        {
            BitCount = circuit.BitCount,
            Bits = circuit.Bits,
            Registers = circuit.Registers,
            FinalMeasurements = circuit.FinalMeasurements.ToDictionary(bit => bit.Key, bit => ownQubits[bit.Value]),
            MeasureErrors = circuit.MeasureErrors.Where(qubit => ownQubits.ContainsKey(qubit.Key))
                .ToDictionary(qubit => ownQubits[qubit.Key], qubit => qubit.Value),
        };

        // The shots of separate cones must be independent, since their errors are added as such.
        var part = new Part(
            measuring,
            Array.ConvertAll(shares, share => new PauliSum([.. share])),
            [.. job.Questions.Probabilities.Select(qubit => ownQubits[qubit])],
            job.Questions.Seed ^ (group.Strings is [int first, ..] ? (first + 1L) << 32 : 0))
        {
            // A checkpoint holds a state on the cone's own qubits, so its name must pin down what they are.
            Name = $"cone {string.Join(',', cone.Wires)}: {string.Join(',', group.Gates)}",
            Strings = [.. group.Strings],
        };
        return new ConePart(part, Array.ConvertAll(shares, share => share.Key), own => cones.QubitOn(cone.Wires[own]));
    }

    private IEnumerable<int> StringsOf(Group group) =>
        group.Strings.Count > 0 ? group.Strings : Enumerable.Range(0, Strings.Distinct.Count);

    /// <summary>A group's strings, and last the measured qubits.</summary>
    private (int Qubit, Pauli Pauli)[][] FactorsOf(Group group) =>
        [.. StringsOf(group).Select(index => Strings.Distinct[index]), measured];
}
