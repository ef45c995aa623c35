using System.Security.Cryptography;
using Ttn.Cluster.Wire;
using Ttn.Engine.Protocol;
using Ttn.Numerics.Memory;
using Ttn.Planning.Steps;

namespace Ttn.Cluster.Tests.Wire;

public sealed class WireFormatTests
{
    [Theory]
    [InlineData(16)]
    [InlineData(37)]
    [InlineData(64_000)]
    public void Every_parcel_comes_through_whole_however_it_is_chunked(int chunkBytes)
    {
        List<Parcel> read = [];
        using var reader = new ParcelReader(read.Add, (_, error) => throw error);

        Parcels.Chunks(Parcels.All(), chunkBytes).ForEach(chunk => reader.Read(chunk));

        Assert.Equal(Parcels.All().Select(Parcels.Describe), read.Select(Parcels.Describe));
    }

    [Fact]
    public void The_samples_have_every_kind_of_message_reply_and_task()
    {
        string samples = Parcels.Describe(Parcels.All());
        Type[] bases = [typeof(Parcel), typeof(NodeMessage), typeof(NodeReply), typeof(NodeTask), typeof(Reading)];

        Assert.All(
            bases.Select(type => type.Assembly).Distinct().SelectMany(assembly => assembly.GetTypes())
                .Where(type => !type.IsAbstract && bases.Any(type.IsSubclassOf)),
            type => Assert.Contains(type.Name + "(", samples, StringComparison.Ordinal));
    }

    /// <summary>
    /// If this fails the format has changed: raise the version, so that old workers are refused, and record the new digest.
    /// </summary>
    [Fact]
    public void The_bytes_are_those_of_this_wire_version() => Assert.Equal(
        (4, "85E5B9C98CCC29C2"),
        (SignalSerializer.WireVersion, Convert.ToHexString(SHA256.HashData(Parcels.Chunks(Parcels.All(), 64_000)[0]))[..16]));

    [Fact]
    public void A_tensor_past_the_budget_is_skipped_and_the_stream_goes_on()
    {
        List<byte[]> chunks = Parcels.Chunks(
            [new ToNode(7, 0, new ShotsUp(0, Parcels.Counting(100, 100))), new CloseRun(7)], 1000);
        (List<Parcel> read, List<long> refused) = ([], []);
        using Workspace.Scope scope = new Workspace(new TensorPool(100_000)).Enter();
        using var reader = new ParcelReader(read.Add, (run, _) => refused.Add(run));

        chunks.ForEach(chunk => reader.Read(chunk));

        Assert.Equal([7], refused);
        Assert.Equal([new CloseRun(7)], read);
    }
}
