using System.Runtime.CompilerServices;
using Ttn.Jobs.Batching;

namespace Ttn.Jobs.Tests;

public sealed class DealerTests(HostFixture fixture) : IClassFixture<HostFixture>
{
    [Fact]
    public async Task Every_piece_is_taken_once_and_in_order_though_lanes_are_slow_or_lost()
    {
        for (int seed = 0; seed < 30; seed++)
        {
            var random = new Random(seed);
            Lane[] lanes = [.. Enumerable.Range(0, 4).Select(k => new Lane(random.Next(), k < 2 ? random.Next(6) : -1, -1))];

            Assert.Equal(Enumerable.Range(7, 493), await DealAsync(lanes));
            Assert.All(lanes, lane => Assert.True(lane.IsDisposed));
        }
    }

    [Fact]
    public async Task A_piece_that_fails_ends_the_dealing_before_it()
    {
        List<int> taken = await DealAsync([.. Enumerable.Range(0, 3).Select(seed => new Lane(seed, -1, 200))]);

        Assert.Equal(Enumerable.Range(7, taken.Count), taken);
        Assert.InRange(taken.Count, 0, 200 - 7);
    }

    [Fact]
    public async Task A_batch_that_keeps_losing_its_lanes_is_given_up() =>
        Assert.Empty(await DealAsync([.. Enumerable.Range(0, 1000).Select(seed => new Lane(seed, 0, -1))]));

    /// <summary>As on a cluster, more lanes might come for as long as the dealing lasts.</summary>
    private static async IAsyncEnumerable<ILane> OneByOne(Lane[] lanes, [EnumeratorCancellation] CancellationToken over)
    {
        foreach (Lane lane in lanes)
            yield return lane;
        await Task.Delay(Timeout.Infinite, over);
    }

    private async Task<List<int>> DealAsync(Lane[] lanes)
    {
        List<int> taken = [];
        var dealer = new Dealer(7, 500, batch =>
        {
            taken.AddRange(((Pieces)batch).Numbers);
            return true;
        });
        await dealer.RunAsync(over => OneByOne(lanes, over), fixture.Host.Threads, default).WaitAsync(TimeSpan.FromMinutes(1));
        return taken;
    }

    private sealed record Pieces(int[] Numbers) : IBatch
    {
        public void Write(BinaryWriter writer) => throw new NotSupportedException();
    }

    private sealed class Lane(int seed, int lostAfter, int failsAt) : ILane
    {
        private readonly Random random = new(seed);

        public bool IsDisposed { get; private set; }

        public async Task<IBatch> DoAsync(long first, long end)
        {
            await Task.Delay(random.Next(3));
            return lostAfter-- == 0 ? throw new LaneLostException(wasAtWork: true)
                : failsAt >= first && failsAt < end ? throw new InvalidOperationException()
                : new Pieces([.. Enumerable.Range((int)first, (int)(end - first))]);
        }

        public ValueTask DisposeAsync()
        {
            IsDisposed = true;
            return default;
        }
    }
}
