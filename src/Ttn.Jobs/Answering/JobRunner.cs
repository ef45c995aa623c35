using Ttn.Engine.Hosting;
using Ttn.Jobs.Requests;
using Ttn.Jobs.Results;
using Ttn.Jobs.Running;
using Ttn.Numerics.Memory;

namespace Ttn.Jobs.Answering;

/// <summary>The one way from a request to its result.</summary>
internal static class JobRunner
{
    public static Task<Result> RunAsync(Request request, INodeHost host, JobContext context, CancellationToken cancellation) =>
        host.Threads.RunAsync(() => request.Rows is null
            ? AnswerAsync(new Job(request, host, context, cancellation))
            : new Sweep(request, host, context, cancellation).RunAsync());

    /// <summary>One circuit with one value of each input.</summary>
    public static async Task<Result> AnswerAsync(Job job)
    {
        await using SecondStates kept = job.SecondStates;
        bool uncapped = job.Options is { MaxBond: null, MinFidelity: null, Time: null };
        using IDisposable? watch = uncapped && job.Context.Notify is { } warn ? job.Growth.Watch(warn) : null;
        try
        {
            return job.Finish(job.Options.Time is { } time
                ? await TimeSearch.RunAsync(job, time.TotalSeconds, new Ways(job).AnswerAsync)
                : await FidelitySearch.RunAsync(job, new Ways(job).AnswerAsync));
        }
        catch (MemoryBudgetException error)
        {
            throw error.WithRemedy(job.Host.ContainerLimit, ", or cap the bonds with a lower --max-bond");
        }
    }
}
