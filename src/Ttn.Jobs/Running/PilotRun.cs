using Ttn.Circuits.Text;
using Ttn.Engine.Hosting;
using Ttn.Engine.Protocol;
using Ttn.Engine.Runs;
using Ttn.Numerics.Memory;
using Ttn.Planning.Plans;

namespace Ttn.Jobs.Running;

/// <summary>A run in this process, as the planner is handed it.</summary>
internal sealed class PilotRun(Run run) : IPilotRun
{
    public Run Run => run;

    public int Done => run.Done;

    public double Work => Ledger.Work;

    public long Entries => Ledger.Entries;

    public double Loss => Ledger.Loss;

    private Ledger Ledger => run.State.Ledger;

    public static PilotLauncher On(INodeHost host, CancellationToken cancellation) => async (plan, stopsAtCap) =>
    {
        IRunLink link = await LocalRun.OpenAsync(host, plan.Tree.NodeCount, stopsAtCap, cancellation);
        PilotRun? pilot = null;
        await TryAsync(async () => pilot = new PilotRun(await Run.StartAsync(link, plan, cancellation)));
        return pilot;
    };

    public (int PeakBond, bool Capped) EdgeAbove(int node) => (Ledger[node].PeakBond, Ledger[node].Capped);

    public Task<bool> TryAdvanceAsync() => TryAsync(async () =>
    {
        await run.SendWindowAsync();
        await run.State.FlushAsync();
    });

    public Task<bool> TryShotAsync(double limit) => TryAsync(async () =>
    {
        void Check()
        {
            if (Work > limit)
                throw new CapReachedException();
        }

        await run.AdvanceAsync(_ => Check());
        await foreach (Branch _ in new BranchWalk(run, seed: 0) { Pause = Check }.BranchesAsync(shots: 1))
            Check();
    });

    public ValueTask DisposeAsync()
    {
        Serilog.Log.Debug(
            "A pilot on {Nodes} nodes with cap {Cap} ended at gate {Done} of {Total}, after {Work:F3} counted seconds",
            run.Plan.Tree.NodeCount, run.Plan.Truncation.MaxRank, Done, run.Total, Work);
        return run.DisposeAsync();
    }

    private static async Task<bool> TryAsync(Func<Task> work)
    {
        try
        {
            await work();
            return true;
        }
        catch (Exception error) when (error is CapReachedException or MemoryBudgetException or InputException)
        {
            // A fault of the program on the pilot's path is for the job's own shots to meet, or not.
            return false;
        }
    }
}
