using System.IO.Hashing;
using Ttn.Circuits.Text;
using Ttn.Engine.Hosting;
using Ttn.Engine.Storage;
using Ttn.Jobs.Batching;
using Ttn.Jobs.Requests;
using Ttn.Jobs.Results;
using Ttn.Jobs.Running;
using Ttn.Numerics.Memory;

namespace Ttn.Jobs.Answering;

/// <summary>The rows of a sweep, each as a job of its own.</summary>
internal sealed class RowErrand(Request request, INodeHost host, RecentTexts recent) : IErrand
{
    private readonly IReadOnlyList<InputRow> rows = request.Rows!;
    private readonly SharedPlans plans = new();
    private readonly Lock gate = new();
    private Task? leading;

    /// <summary>How many rows have chosen the trees that later ones share; null while they are still at it.</summary>
    public int? Leaders { get; set; }

    public int PlanCount => plans.Count;

    public static RowErrand Read(BinaryReader reader, Request request, INodeHost host) =>
        new(request, host, new RecentTexts()) { Leaders = reader.ReadInt32() };

    /// <summary>The leaders have been run here, so their trees are known.</summary>
    public void HaveLed(int leaders) => (Leaders, leading, plans.IsOpen) = (leaders, Task.CompletedTask, false);

    public void CheckText() => recent.ProgramOf(request);

    public Task CheckAsync(int row) => Naming(row, () => Task.FromResult(RequestOf(row, null).ReadCircuit(recent)));

    /// <summary>Runs a row with the host to itself, in so much time if that is limited.</summary>
    public async Task<Result> RunAsync(int row, JobContext outer, TimeSpan? time, CancellationToken cancellation)
    {
        await LeadAsync(cancellation);
        var context = new JobContext { Recent = recent, Checkpoints = outer.Checkpoints, Notify = outer.Notify };
        return await Naming(row, () => JobRunner.AnswerAsync(
            new Job(RequestOf(row, time), host, context, cancellation) { SharedPlans = plans }));
    }

    public void Write(BinaryWriter writer)
    {
        Errands.WriteHead(writer, request, isOfRows: true);
        writer.Write(Leaders!.Value);
    }

    public IBatch ReadBatch(BinaryReader reader) => RowBatch.Read(reader);

    public ILane OpenLane(CancellationToken cancellation) => new Lane(this, cancellation);

    /// <summary>Repeats the leaders once, if they were run in another process.</summary>
    private Task LeadAsync(CancellationToken cancellation)
    {
        async Task RepeatAsync(int leaders)
        {
            plans.Clear();
            for (int row = 0; row < leaders; row++)
                await RunInLaneAsync(row, cancellation);
            plans.IsOpen = false;
        }

        lock (gate)
        {
            return Leaders is not { } count ? Task.CompletedTask
                : leading = leading is { IsFaulted: false, IsCanceled: false } ? leading : RepeatAsync(count);
        }
    }

    private async Task<Result> RunInLaneAsync(int row, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        var job = new Job(RequestOf(row, null), host, new JobContext { Recent = recent }, cancellation)
        {
            SharedPlans = plans,
            IsOneOfMany = true,
        };
        Result result = await JobRunner.AnswerAsync(job);
        return job.SecondStates.AreAllowed == job.Options.FidelityCheck
            ? result
            : throw new JobFailedException("beside other rows, there was no memory for the fidelity check");
    }

    private Request RequestOf(int row, TimeSpan? time) => request with
    {
        Rows = null,
        Inputs = rows[row].Values,
        Bound = null,
        Options = request.Options with
        {
            Seed = (long)(XxHash3.HashToUInt64(BitConverter.GetBytes(row), request.Options.Seed!.Value) >> 11),
            Details = request.Options.Details && row == 0,
            Time = time,
        },
    };

    private async Task<T> Naming<T>(int row, Func<Task<T>> work)
    {
        string Name() => $"row {row + 1} of {rows.Count} ({rows[row].Place ?? $"inputs[{row}]"})";

        try
        {
            return await work();
        }
        catch (InputException error)
        {
            throw new InputException($"{Name()}: {error.Problem}", error.Place, error.Hint);
        }
        catch (MemoryBudgetException error)
        {
            throw error.WithAdvice($"That is in {Name()}.");
        }
    }

    private sealed class Lane(RowErrand errand, CancellationToken cancellation) : ILane
    {
        public async Task<IBatch> DoAsync(long first, long end)
        {
            await errand.LeadAsync(cancellation);
            List<Result> results = [];
            for (int row = (int)first; row < end; row++)
                results.Add(await errand.RunInLaneAsync(row, cancellation));
            return new RowBatch(results);
        }

        public ValueTask DisposeAsync() => default;
    }
}
