using System.Diagnostics;
using System.Threading.Channels;
using Ttn.Circuits.Text;
using Ttn.Engine.Branches;
using Ttn.Engine.Hosting;
using Ttn.Engine.Runs;
using Ttn.Numerics.Memory;
using Ttn.Planning.Plans;

namespace Ttn.Jobs.Running;

/// <summary>A run in this process, as the planner is handed it.</summary>
internal sealed class PilotRun(Run run, BondGate gate, GrowthWatch? growth) : IPilotRun
{
    private readonly Stopwatch flying = new();

    /// <summary>What the nodes are at, if it has been paused.</summary>
    private Task<bool>? paused;

    public int Done => run.Done;

    public double Work => Ledger.Work;

    public long Entries => Ledger.Entries;

    public double Loss => Ledger.Loss;

    public int PeakBond => Ledger.PeakBond;

    public bool Capped => Ledger.Capped;

    public int WindowTasks => run.State.LastWindowTasks;

    /// <summary>The time that its gates have taken.</summary>
    public TimeSpan Elapsed => flying.Elapsed;

    private Ledger Ledger => run.State.Ledger;

    public static PilotLauncher On(INodeHost host, CancellationToken cancellation, GrowthWatch? growth = null) => async plan =>
    {
        LocalRun link = await LocalRun.OpenAsync(host, plan.Tree.NodeCount, cancellation);
        PilotRun? pilot = null;
        await TryAsync(async () => pilot = new PilotRun(await Run.StartAsync(link, plan, cancellation), link.Gate, growth));
        return pilot;
    };

    /// <summary>It goes on as an ordinary run.</summary>
    public Run Release()
    {
        _ = gate.LimitTo(int.MaxValue);
        return run;
    }

    public (int PeakBond, bool Capped) EdgeAbove(int node) => (Ledger[node].PeakBond, Ledger[node].Capped);

    public Task<Headway> AdvanceAsync(int bondLimit) => WithinAsync(bondLimit, async () =>
    {
        await run.SendWindowAsync();
        await run.State.FlushAsync();
    });

    public async Task<bool> TryShotAsync(int bondLimit, double workLimit) =>
        await WithinAsync(bondLimit, () => ShotAsync(workLimit)) == Headway.Done;

    public async ValueTask DisposeAsync()
    {
        Serilog.Log.Debug(
            "A pilot on {Nodes} nodes ended at gate {Done} of {Total} with bond {Bond}: {Work:F3} s counted in {Seconds:F3} s",
            run.Plan.Tree.NodeCount, Done, run.Total, PeakBond, Work, Elapsed.TotalSeconds);
        await run.DisposeAsync();
        await (paused ?? Task.CompletedTask);
    }

    private static async Task<bool> TryAsync(Func<Task> work)
    {
        try
        {
            await work();
            return true;
        }
        catch (Exception error)
            when (error is TooSlowException or MemoryBudgetException or InputException or ChannelClosedException)
        {
            // A fault of the program on the pilot's path is for the job's own shots to meet, or not.
            return false;
        }
    }

    private async Task ShotAsync(double workLimit)
    {
        void Check()
        {
            if (Work > workLimit)
                throw new TooSlowException();
        }

        await run.AdvanceAsync(_ => Check());
        await new BranchWalk(run, seed: 0, shots: 1) { Pause = Check }.SeekAsync(0);
        Check();
    }

    private async Task<Headway> WithinAsync(int bondLimit, Func<Task> work)
    {
        flying.Start();
        Task reached = gate.LimitTo(bondLimit);
        Task<bool> working = paused ?? TryAsync(work);
        await Task.WhenAny(working, reached);
        flying.Stop();
        paused = working.IsCompleted ? null : working;
        growth?.Hear(Done, run.Total, paused is null ? PeakBond : bondLimit);
        return paused is not null ? Headway.Paused : await working ? Headway.Done : Headway.Failed;
    }

    private sealed class TooSlowException : Exception;
}
