using Ttn.Circuits.Model;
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
    private readonly Dictionary<(int Qubits, int? Cap, ulong Shape), Plan?> plans = [];

    public int Count => plans.Count;

    /// <summary>Whether rows still add to it.</summary>
    public bool IsOpen { get; set; } = true;

    /// <summary>The plan of an earlier row on this model's circuit; else what <paramref name="choose"/> gives.</summary>
    public async Task<ChosenPlan?> ChooseAsync(CostModel model, Func<Task<ChosenPlan?>> choose)
    {
        (int, int?, ulong) key = (model.Circuit.QubitCount, model.MaxBond, ShapeOf(model.Circuit));
        if (plans.TryGetValue(key, out Plan? known))
            return known is null ? null : new ChosenPlan(known with { Circuit = model.Circuit });
        ChosenPlan? chosen = await choose();
        if (IsOpen)
            plans[key] = chosen?.Plan;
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
