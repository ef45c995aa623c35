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
        host.Threads.RunAsync(async () =>
        {
            var job = new Job(request, host, context, cancellation);
            await using SecondStates kept = job.SecondStates;
            using var ended = new CancellationTokenSource();
            bool uncapped = job.Options is { MaxBond: null, MinFidelity: null, Time: null };
            Task watching = uncapped && context.Notify is { } warn
                ? job.Growth.WatchAsync(warn, ended.Token)
                : Task.CompletedTask;
            try
            {
                return job.Finish(job.Options.Time is { } time
                    ? await TimeSearch.RunAsync(job, time.TotalSeconds, WayToAnswer(job))
                    : await FidelitySearch.RunAsync(job, WayToAnswer(job)));
            }
            catch (MemoryBudgetException error)
            {
                throw error.WithAdvice("Raise --memory, or cap the bonds with a lower --max-bond.");
            }
            finally
            {
                await ended.CancelAsync();
                await watching;
            }
        });

    private static Func<int?, Task<Answer>> WayToAnswer(Job job) =>
        job.Compiled.Circuit.IsDynamic ? cap => new BranchedState(job, cap).AnswerAsync()
        : ConeStates.For(job) is { } cones ? cones.AnswerAsync
        : cap => WholeState.AnswerAsync(job, cap);
}
