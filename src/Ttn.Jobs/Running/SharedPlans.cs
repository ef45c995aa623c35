using Ttn.Circuits.Model;
using Ttn.Engine.Storage;
using Ttn.Planning.Costs;
using Ttn.Planning.Plans;

namespace Ttn.Jobs.Running;

/// <summary>
/// The trees that the first rows of a sweep have chosen, for later rows whose operations are on the same qubits. Only those rows
/// add to it, one after another, so what a later row finds does not depend on the threads.
/// </summary>
internal sealed class SharedPlans
{
    /// <summary>Null where the circuit lost to another way to the answer.</summary>
    private readonly Dictionary<(int Qubits, int? Cap, ulong Shape), Precedent?> precedents = [];

    public int Count => precedents.Count;

    /// <summary>Whether rows still add to it.</summary>
    public bool IsOpen { get; set; } = true;

    /// <summary>For the rows that follow, in another process.</summary>
    public static SharedPlans Read(BinaryReader reader)
    {
        var plans = new SharedPlans { IsOpen = false };
        foreach (((int, int?, ulong) key, Precedent? known) in reader.ReadList(r => (
            (r.ReadInt32(), Positive(r.ReadInt32()), r.ReadUInt64()),
            r.ReadBoolean() && r.ReadPlan() is var (tree, cut) ? new Precedent(tree, cut, Positive(r.ReadInt32())) : null)))
            plans.precedents[key] = known;
        return plans;

        static int? Positive(int number) => number > 0 ? number : null;
    }

    public void Write(BinaryWriter writer) => writer.WriteList(precedents, (w, pair) =>
    {
        w.Write(pair.Key.Qubits);
        w.Write(pair.Key.Cap ?? 0);
        w.Write(pair.Key.Shape);
        w.Write(pair.Value is not null);
        if (pair.Value is not { } known)
            return;
        w.WritePlan(known.Tree, known.Truncation);
        w.Write(known.BondLimit ?? 0);
    });

    /// <summary>The plan of an earlier row if it suits this model's circuit; else what <paramref name="choose"/> gives.</summary>
    public async Task<ChosenPlan?> ChooseAsync(CostModel model, PilotLauncher launch, Func<Task<ChosenPlan?>> choose)
    {
        (int, int?, ulong) key = (model.Circuit.QubitCount, model.MaxBond, ShapeOf(model.Circuit));
        if (precedents.TryGetValue(key, out Precedent? known) && known is null)
            return null;
        if (known is not null && await known.TryOnAsync(model, launch) is { } followed)
            return followed;
        ChosenPlan? chosen = await choose();
        Precedent? own = chosen is null ? null : Precedent.Of(chosen);
        if (IsOpen && (chosen is null || own is not null))
            precedents[key] = own;
        return chosen;
    }

    /// <summary>Any tree on the right number of wires is correct, so two shapes with one hash would only cost time.</summary>
    private static ulong ShapeOf(Circuit circuit)
    {
        const ulong Prime = 0x100000001B3;
        ulong hash = 1;
        foreach (Operation operation in circuit.AllOperations())
        {
            foreach (int qubit in operation.Qubits)
                hash = (hash ^ (uint)qubit) * Prime;
            hash = ~hash * Prime;
        }

        return hash;
    }
}
