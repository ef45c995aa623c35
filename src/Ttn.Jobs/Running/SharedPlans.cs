using Ttn.Circuits.Model;
using Ttn.Engine.Storage;
using Ttn.Numerics.Decompositions;
using Ttn.Planning.Costs;
using Ttn.Planning.Plans;
using Ttn.Planning.Trees;

namespace Ttn.Jobs.Running;

/// <summary>
/// The trees that the first rows of a sweep have chosen, for later rows whose operations are on the same qubits. Only those rows
/// add to it, one after another, so what a later row finds does not depend on the threads.
/// </summary>
internal sealed class SharedPlans
{
    private readonly Dictionary<Key, Precedent> precedents = [];

    /// <summary>Where the circuit lost to another way to the answer: what that was told, and what it promised.</summary>
    private readonly Dictionary<Key, (double AtMost, double Excess, double Seconds)> losses = [];

    public int Count => precedents.Count + losses.Count;

    /// <summary>Whether rows still add to it.</summary>
    public bool IsOpen { get; set; } = true;

    /// <summary>For the rows that follow, in another process.</summary>
    public static SharedPlans Read(BinaryReader reader)
    {
        var plans = new SharedPlans { IsOpen = false };
        foreach ((Key key, (Tree tree, Truncation cut), int limit) in reader.ReadList(
            r => (Key.Read(r), r.ReadPlan(), r.ReadInt32())))
            plans.precedents[key] = new Precedent(tree, cut, limit > 0 ? limit : null);
        foreach ((Key key, (double, double, double) loss) in reader.ReadList(
            r => (Key.Read(r), (r.ReadDouble(), r.ReadDouble(), r.ReadDouble()))))
            plans.losses[key] = loss;
        return plans;
    }

    public void Write(BinaryWriter writer)
    {
        writer.WriteList(precedents, (w, pair) =>
        {
            pair.Key.Write(w);
            w.WritePlan(pair.Value.Tree, pair.Value.Truncation);
            w.Write(pair.Value.BondLimit ?? 0);
        });
        writer.WriteList(losses, (w, pair) =>
        {
            pair.Key.Write(w);
            w.Write(pair.Value.AtMost);
            w.Write(pair.Value.Excess);
            w.Write(pair.Value.Seconds);
        });
    }

    /// <summary>The choice of an earlier row if it suits this one; else what <paramref name="choose"/> gives.</summary>
    public async Task<ChosenPlan?> ChooseAsync(
        CostModel model, PilotLauncher launch, Rival? rival, Func<Rival?, Task<ChosenPlan?>> choose)
    {
        var key = new Key(model.Circuit.QubitCount, model.MaxBond ?? 0, ShapeOf(model.Circuit));

        // At other angles a rival may be far dearer: a frame, for one, where they are no longer right angles.
        if (losses.TryGetValue(key, out (double AtMost, double Excess, double Seconds) lost)
            && rival?.Invoke(lost.AtMost, lost.Excess) <= 2 * lost.Seconds)
            return null;
        if (precedents.TryGetValue(key, out Precedent? known) && await known.TryOnAsync(model, launch) is { } followed)
            return followed;
        ChosenPlan? chosen = await choose(
            rival is null ? null : (atMost, excess) => (lost = (atMost, excess, rival(atMost, excess))).Seconds);
        if (IsOpen && chosen is null)
            losses[key] = lost;
        else if (IsOpen && Precedent.Of(chosen!) is { } own)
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

    private readonly record struct Key(int Qubits, int Cap, ulong Shape)
    {
        public static Key Read(BinaryReader reader) => new(reader.ReadInt32(), reader.ReadInt32(), reader.ReadUInt64());

        public void Write(BinaryWriter writer)
        {
            writer.Write(Qubits);
            writer.Write(Cap);
            writer.Write(Shape);
        }
    }
}
