using Ttn.Cluster.Queue;

namespace Ttn.Cluster.Tests.Queue;

public sealed class HousekeeperTests
{
    private static readonly DateTime Start = new(2026, 1, 1);

    [Theory]
    [InlineData(null, null, 1000, "")]
    [InlineData(150, null, 300, "a b")]
    [InlineData(null, 250L, 300, "a")]
    [InlineData(null, 1L, 205, "a b")]
    public async Task The_jobs_that_ended_first_go_first_but_none_for_its_size_at_once(int? age, long? bytes, int now,
        string gone)
    {
        List<string> deleted = [];
        var keeper = new Housekeeper(new(age is null ? null : TimeSpan.FromSeconds(age.Value), bytes), _ => 100, id =>
        {
            deleted.Add(id);
            return Task.CompletedTask;
        });
        foreach ((string id, int ended) in ((string, int)[])[("c", 200), ("a", 0), ("b", 100)])
            keeper.Add(new JobStatus(id, "", JobState.Done, Start, [], Ended: Start.AddSeconds(ended)));

        await keeper.SweepAsync(Start.AddSeconds(now));

        Assert.Equal(gone, string.Join(' ', deleted));
    }
}
