using Ttn.Engine.Hosting;
using Ttn.Numerics.Memory;

namespace Ttn.Engine.Jobs;

/// <summary>The one way from a job's text to its result.</summary>
internal static class JobRunner
{
    public static Task<JobResult> RunAsync(Job job, INodeHost host, JobContext context, CancellationToken cancellation) =>
        host.Threads.RunAsync(async () =>
        {
            var scope = new JobScope(job, host, context, cancellation);
            var problem = new Problem(job);
            scope.Clock.EndReading();
            try
            {
                return scope.Finish(await FidelitySearch.RunAsync(job, WayToAnswer(scope, problem)));
            }
            catch (MemoryBudgetException error)
            {
                throw error.WithAdvice("Raise --memory, or cap the bonds with a lower --max-bond.");
            }
        });

    private static Func<int?, Task<Answer>> WayToAnswer(JobScope scope, Problem problem) =>
        problem.Parts.Dynamic.Count > 0 ? cap => BranchedState.AnswerAsync(scope, problem, cap)
        : ConeStates.Suit(problem) ? new ConeStates(scope, problem).AnswerAsync
        : cap => WholeState.AnswerAsync(scope, problem, cap);
}
