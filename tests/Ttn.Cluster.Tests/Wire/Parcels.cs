using Ttn.Cluster.Wire;
using Ttn.Engine.Protocol;
using Ttn.Numerics.Decompositions;
using Ttn.Numerics.Kernels;
using Ttn.Numerics.Tensors;
using Ttn.Planning.Steps;
using Ttn.Planning.Sums;

namespace Ttn.Cluster.Tests.Wire;

/// <summary>One parcel of every kind, with every kind of task.</summary>
internal static class Parcels
{
    public static Tensor Counting(params long[] shape)
    {
        var tensor = Tensor.Rent(shape);
        for (long i = 0; i < tensor.Length; i++)
            tensor[i] = new Complex(i, -0.5 * i);
        return tensor;
    }

    public static Parcel[] All()
    {
        var tenant = new Tenant("7-abcdef", 7, 2);
        var place = new NodePlace(3, 1, 2, [4, 9], 5);
        var flip = new BitOperator([2], [0, 1, new Complex(0, 1), 0], 3, 1);
        var stored = new StoredNode("x/y", 7, ulong.MaxValue);
        var split = new Split([1], [true, false, true]);
        NodeTask[] tasks =
        [
            new LocalGates([flip, new BitOperator([], [2])]), new NonlocalGate([0, 1], 2, [new Term(1, [2, 3], [flip])]),
            new GateWithChild(flip), new SendTensor(),
            new SumPart([1], 2, [new(1, 0.5, 5, 6, [-1])]),
            new Contract(1, 6), new ReadWeights(), new Save("a/b"), new Probe(3), new Keep(),
            new Revert(), new ReadEntries(1L << 40, 9), new Overlap(stored, [1, 0]), new ReadDensity([2]),
            new OverlapAside(), new Discard(true), new LocalRotation(5, 6, new(0.5, 1), new(2, -3)),
            new Marginal([0, 1], true, 1, 6, 4), new StartRows(2), new TurnRows(split, new LocalRotation(1, 2, 3, 4)),
            new WeighRows(5), new ResetRows(split, 6), new ExpectRows([new LocalRotation(7, 8, 0, 9)]),
        ];
        NodeMessage[] messages =
        [
            new Start(place, new Truncation(64, 1e-9), 21),
            new Start(place, new Truncation(1, 0), 0, stored),
            new Start(place, new Truncation(2, 0), 0, Given: new GivenNode(Counting(2, 1, 2), [0.5, 0.5])),
            new Assign(12, [.. tasks.Select((task, step) => new NumberedTask(step, task))]),
            new Upward(5, 1, Counting(2, 3, 4), -7),
            new Downward(6, Counting(2, 5), new EdgeCut([0.75, 0.25], 1e-3, true)),
            new ShotsDown(new ShotBatch(-1, 2, 3), null, false),
            new ShotsDown(new ShotBatch(4, 5, 2), Counting(2, 2), true),
            new ShotsUp(8, Counting(1, 1)),
        ];
        Reading[] readings =
            [new Expectation(1.5), new Weights([1]), new Entries([new(1, 2)], -3), new Saved(1, 2, 0.5), new NotSaved("full")];
        NodeReply[] replies =
        [
            new WindowDone(1, 2, new NodeStatus(3, 4, 5, 6, 0.5, true), [.. readings.Select(reading => (7L, reading))]),
            new ShotsDrawn(2, 9, [1, 0, 3]), new NodeFailed(3, "why"), new NodeOutOfMemory(4, 1e30, 5),
            new NodeUnreadable(5, "cut off"),
        ];
        return
        [
            new OpenRun(1, tenant, [new Peer("10.0.0.1", 7, 8)], [0, 0], [0, 1]),
            new RunOpened(2), new CloseRun(3), new RunClosed(4),
            new OpenErrand(7, tenant, [1, 2]), new CrowdedOut(8), new DoBatch(7, 1, 2, 1L << 40), new BatchDone(7, 1, [3]),
            .. messages.Select(message => new ToNode(5, 3, message)), .. replies.Select(reply => new ToRun(6, reply)),
        ];
    }

    /// <summary>The chunks of these parcels, whose tensors are then disposed.</summary>
    public static List<byte[]> Chunks(IEnumerable<Parcel> parcels, int chunkBytes)
    {
        using var writer = new ParcelWriter();
        foreach (Parcel parcel in parcels)
            writer.Add(parcel);
        List<byte[]> chunks = [];
        for (byte[] buffer = new byte[chunkBytes]; !writer.IsEmpty;)
            chunks.Add(buffer[..writer.Fill(buffer)]);
        return chunks;
    }

    /// <summary>Every field, found by reflection, so that one which the codec forgets shows as a difference.</summary>
    public static string Describe(object? value) => value switch
    {
        null or string or IFormattable or bool => $"{value}",
        Tensor tensor => Describe(tensor.Shape) + Describe(tensor.ToArray()),
        (long step, Reading reading) => $"{step} {Describe(reading)}",
        System.Collections.IEnumerable items => $"[{string.Join(',', items.Cast<object>().Select(Describe))}]",
        _ => $"{value.GetType().Name}({Describe(value.GetType().GetProperties().Select(p => p.GetValue(value)))})",
    };
}
