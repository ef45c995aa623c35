using Ttn.Cluster.Roles;

namespace Ttn.Cluster.Tests.Members;

public sealed class WarmUpTests
{
    [Fact]
    public async Task All_its_jobs_run() => Assert.True(await WarmUp.TryRunAsync(() => true, CancellationToken.None));

    [Fact]
    public async Task It_ends_even_if_real_work_interrupts_every_job()
    {
        int looks = 0;
        using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(1));

        Assert.True(await WarmUp.TryRunAsync(() => Interlocked.Increment(ref looks) % 2 == 1, patience.Token));
    }

    [Fact]
    public async Task It_waits_while_the_member_is_busy_and_can_be_stopped()
    {
        using var stop = new CancellationTokenSource();
        int looks = 0;
        bool IsIdle()
        {
            if (++looks == 3)
                stop.Cancel();
            return false;
        }

        Assert.False(await WarmUp.TryRunAsync(IsIdle, stop.Token));
        Assert.Equal(3, looks);
    }
}
