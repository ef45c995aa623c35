using Ttn.Numerics.Memory;
using Ttn.Numerics.Threads;

namespace Ttn.Numerics.Tests;

public sealed class ComputeThreadsTests
{
    private static readonly TimeSpan Hang = TimeSpan.FromMinutes(1);

    [Fact]
    public async Task Work_that_a_busy_thread_has_posted_is_taken_by_an_idle_one()
    {
        using var threads = new ComputeThreads(2, new TensorPool(long.MaxValue));
        for (int trial = 0; trial < 200; trial++)
        {
            // Every tenth time the other thread has fallen asleep.
            await Task.Delay(trial % 10 == 0 ? 2 : 0);
            Assert.True(await threads.RunAsync(() =>
            {
                using var done = new SemaphoreSlim(0);
                threads.Post(_ => done.Release(), null);
                return Task.FromResult(done.Wait(Hang));
            }));
        }
    }

    [Fact]
    public async Task Work_from_outside_is_not_starved_by_a_thread_that_keeps_posting_its_own()
    {
        using var threads = new ComputeThreads(1, new TensorPool(long.MaxValue));
        TaskCompletionSource looping = new(TaskCreationOptions.RunContinuationsAsynchronously), heard = new();
        void Again(object? state)
        {
            looping.TrySetResult();
            if (!heard.Task.IsCompleted)
                threads.Post(Again, null);
        }

        threads.Post(Again, null);
        await looping.Task;
        threads.Post(_ => heard.SetResult(), null);

        Assert.Same(heard.Task, await Task.WhenAny(heard.Task, Task.Delay(Hang)));
    }

    [Fact]
    public async Task Ranked_work_goes_by_rank_after_all_that_has_none()
    {
        using var threads = new ComputeThreads(1, new TensorPool(long.MaxValue));
        List<long> order = [];
        var last = new TaskCompletionSource();
        threads.Post(_ =>
        {
            threads.Post(_ => last.SetResult(), null, 9);
            foreach (long rank in (long[])[3, 0, 1, 2, 0])
                threads.Post(_ => order.Add(rank), null, rank);
        }, null);

        await last.Task;

        Assert.Equal([0, 0, 1, 2, 3], order);
    }
}
