using System.Numerics;
using Ttn.Engine.Protocol;
using Ttn.Numerics.Kernels;
using Ttn.Numerics.Memory;
using Ttn.Numerics.Tensors;
using Ttn.Planning.Steps;

namespace Ttn.Engine.Nodes;

/// <summary>A node's rows for a <see cref="RowsTask"/>: state vectors, each at the start of room for all bits.</summary>
internal sealed class NodeRows : IDisposable
{
    private const int PieceEntries = 1 << 15;

    private static readonly double[] Unweighted = [1];

    private readonly List<Tensor> rooms = [];
    private int length;

    /// <summary>Gives what the task reads, if anything.</summary>
    public Weights? Do(RowsTask task, Tensor own)
    {
        switch (task)
        {
            case TurnRows(Split split, LocalRotation by):
                Copy(split);
                Widen((int)BitOperations.RoundUpToPowerOf2((uint)(by.Flip | by.Sign) + 1));
                Complex Turned(int row) => split.Values.Length > 0 && split.Values[row] ? -by.Turned : by.Turned;
                ForEach((row, vector) => RotationKernel.Apply(vector, by.Flip, by.Sign, by.Still, Turned(row)));
                return null;
            case ResetRows(Split split, int bit):
                Copy(split);
                ForEach((row, vector) => ResetKernel.Apply(vector, bit, split.Values[row]));
                length /= 2;
                return null;
            case WeighRows(int bit):
                return Read(vector => ResetKernel.ChanceOfOne(vector, bit));
            case ExpectRows(LocalRotation[] terms):
                return Read(vector => terms.Sum(
                    term => (term.Turned * WeightedOverlaps.Pauli(vector, vector, term.Flip, term.Sign, Unweighted)).Real));
            default:
                Dispose();
                rooms.Add(own.Clone());
                length = 1 << ((StartRows)task).Bits;
                return null;
        }
    }

    public void Dispose()
    {
        rooms.ForEach(room => room.Dispose());
        rooms.Clear();
    }

    private void Copy(Split split)
    {
        foreach (int row in split.Copied)
        {
            rooms.Add(Tensor.Rent([rooms[row].Length]));
            rooms[row].Span(0, length).CopyTo(rooms[^1].Span(0, length));
        }
    }

    private void Widen(int needed)
    {
        if (needed > length)
            rooms.ForEach(room => room.Span(length, needed - length).Clear());
        length = Math.Max(length, needed);
    }

    private Weights Read(Func<Tensor, double> of)
    {
        double[] values = new double[rooms.Count];
        ForEach((row, vector) => values[row] = of(vector));
        return new Weights(values);
    }

    private void ForEach(Action<int, Tensor> body)
    {
        int size = Math.Max(1, PieceEntries / length);
        long[] shape = [rooms[0].Length / length, length];
        Workspace.ForEach((rooms.Count + size - 1) / size, piece =>
        {
            for (int row = piece * size; row < Math.Min(rooms.Count, (piece + 1) * size); row++)
                body(row, rooms[row].Reshape(shape).Slice(0));
        });
    }
}
