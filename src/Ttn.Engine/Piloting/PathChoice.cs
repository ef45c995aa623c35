using Ttn.Circuits.Model;
using Ttn.Circuits.Simplification;
using Ttn.Circuits.Text;
using Ttn.Engine.Branching;
using Ttn.Engine.Conducting;
using Ttn.Engine.Hosting;
using Ttn.Numerics.Memory;
using Ttn.Planning.Costs;
using Ttn.Planning.Search;

namespace Ttn.Engine.Piloting;

/// <summary>
/// Chooses a tree for a dynamic circuit. Measurements undo entanglement, of which the bounds know nothing, and every branch pays
/// for the tree again. So each candidate takes one shot through the real program, and the one that counted the least work wins.
/// </summary>
/// <param name="host">Where pilots run.</param>
/// <param name="opening">The gates before the dynamic part.</param>
/// <param name="program">The dynamic part.</param>
/// <param name="bits">The classical memory with which it starts.</param>
/// <param name="settings">How the job starts and cuts.</param>
/// <param name="cancellation">Ends the choice.</param>
internal sealed class PathChoice(
    INodeHost host, SimplifiedCircuit opening, List<Instruction> program, ClassicalBits bits, RunSettings settings, CancellationToken cancellation)
{
    private const int Cap = 64, MostCandidates = 3;

    /// <summary>Counted seconds that one pilot may take, however hopeless the bounds.</summary>
    private const double LongestPilot = 1;

    /// <summary>The model sees all gates of both parts, as if none were conditional and nothing were measured.</summary>
    public async Task<Prediction> ChooseAsync(CostModel model)
    {
        var search = new TreeSearch(model);
        Prediction best = search.Candidates(merged: true)[0];
        double toBeat = best.ExcessBits > 0 ? LongestPilot : Math.Min(LongestPilot, best.Work + Collapses(best));
        foreach (Prediction candidate in search.Candidates(merged: false).Take(MostCandidates).Prepend(search.Chain()))
        {
            if (await FlyAsync(candidate, toBeat) is (double work, int[] bonds))
                (best, toBeat) = (model.Predict(candidate.Tree, bonds), work);
        }

        return best;
    }

    /// <summary>What the bounds leave out: each collapse reads, copies and projects a node.</summary>
    private double Collapses(Prediction plan) =>
        program.Sum(instruction => ((instruction as Measure)?.Qubit ?? (instruction as Reset)?.Qubit) is { } qubit
        ? 2 * Rates.Visit + 20 * Rates.GateEntry * plan.NodeEntries[plan.Tree.NodeOf(qubit)]
        : 0);

    /// <summary>The work and the bonds of one shot; null if it reached the cap or took longer than the limit.</summary>
    private async Task<(double Work, int[] Bonds)?> FlyAsync(Prediction plan, double limit)
    {
        try
        {
            IRunLink link = await LocalRun.OpenAsync(host, plan.Tree.NodeCount, stopsAtCap: true, cancellation);
            await using Simulation simulation = await Simulation.StartAsync(
                link, opening, plan, Pilot.Capped(settings, plan, Cap), cancellation);
            Ledger ledger = simulation.Conductor.Ledger;
            void Check()
            {
                if (ledger.Work > limit)
                    throw new CapReachedException();
            }

            await simulation.AdvanceAsync(_ => Check());
            await new BranchWalk(simulation, program, seed: 0) { Pause = Check }.RunAsync(
                new Branch(0, 1, bits.Clone()), 0, _ => Task.CompletedTask);
            Check();
            return (ledger.Work, [.. Enumerable.Range(0, plan.Tree.NodeCount).Select(node => ledger[node].PeakBond)]);
        }
        catch (Exception error) when (error is CapReachedException or MemoryBudgetException or InputException)
        {
            // A fault of the program on this path is for the job's own shots to meet, or not.
            return null;
        }
    }
}
