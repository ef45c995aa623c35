using Ttn.Cluster.Roles;

namespace Ttn.Cluster.Tests.Members;

public sealed class WarmUpTests
{
    [Fact]
    public async Task All_its_jobs_run_even_if_real_work_interrupts_them()
    {
        int looks = 0;

        Assert.True(
            await WarmUp.TryRunAsync(() => Interlocked.Increment(ref looks) is not (3 or 4 or 9), CancellationToken.None));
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
