using System.IO.Hashing;
using Ttn.Circuits.Text;
using Ttn.Engine.Hosting;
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

    public SharedPlans Plans { get; set; } = new();

    public static RowErrand Read(BinaryReader reader, Request request, INodeHost host) =>
        new(request, host, new RecentTexts()) { Plans = SharedPlans.Read(reader) };

    public void CheckText() => recent.ProgramOf(request);

    public Task CheckAsync(int row) => Naming(row, () => Task.FromResult(RequestOf(row, null).ReadCircuit(recent)));

    /// <summary>Runs a row with the host to itself, in so much time if that is limited.</summary>
    public async Task<Result> RunAsync(int row, JobContext outer, TimeSpan? time, CancellationToken cancellation)
    {
        var context = outer with { Recent = recent, Progress = null };
        return await Naming(row, () => JobRunner.AnswerAsync(
            new Job(RequestOf(row, time), host, context, cancellation) { SharedPlans = Plans }));
    }

    public void Write(BinaryWriter writer)
    {
        Errands.WriteHead(writer, request, isOfRows: true);
        Plans.Write(writer);
    }

    public IBatch ReadBatch(BinaryReader reader) => RowBatch.Read(reader);

    public ILane OpenLane(CancellationToken cancellation) => new Lane(this, cancellation);

    private async Task<Result> RunInLaneAsync(int row, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        var job = new Job(RequestOf(row, null), host, new JobContext { Recent = recent }, cancellation)
        {
            SharedPlans = Plans,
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
            List<Result> results = [];
            for (int row = (int)first; row < end; row++)
                results.Add(await errand.RunInLaneAsync(row, cancellation));
            return new RowBatch(results);
        }

        public ValueTask DisposeAsync() => default;
    }
}
