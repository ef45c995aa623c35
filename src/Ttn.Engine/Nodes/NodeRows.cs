using Ttn.Engine.Protocol;
using Ttn.Numerics.Kernels;
using Ttn.Numerics.Memory;
using Ttn.Numerics.Tensors;
using Ttn.Planning.Steps;

namespace Ttn.Engine.Nodes;

/// <summary>The rows that a node keeps for a <see cref="RowsTask"/>, each a state vector.</summary>
internal sealed class NodeRows : IDisposable
{
    private const int PieceEntries = 1 << 15;

    private static readonly double[] Unweighted = [1];

    private readonly List<Tensor> rows = [];

    /// <summary>Gives what the task reads, if anything.</summary>
    public Weights? Do(RowsTask task, Tensor own)
    {
        switch (task)
        {
            case TurnRows(Split split, LocalRotation by):
                Copy(split);
                Complex Turned(int row) => split.Values.Length > 0 && split.Values[row] ? -by.Turned : by.Turned;
                ForEach(row => RotationKernel.Apply(rows[row], by.Flip, by.Sign, by.Still, Turned(row)));
                return null;
            case ResetRows(Split split, int bit):
                Copy(split);
                ForEach(row => ResetKernel.Apply(rows[row], bit, split.Values[row]));
                return null;
            case WeighRows(int bit):
                return Read(row => ResetKernel.ChanceOfOne(row, bit));
            case ExpectRows(LocalRotation[] terms):
                return Read(row => terms.Sum(
                    term => (term.Turned * Vectors.PauliOverlap(row, row, term.Flip, term.Sign, Unweighted)).Real));
            default:
                Dispose();
                rows.Add(own.Clone());
                return null;
        }
    }

    public void Dispose()
    {
        rows.ForEach(row => row.Dispose());
        rows.Clear();
    }

    private void Copy(Split split) => Array.ForEach(split.Copied, row => rows.Add(rows[row].Clone()));

    private Weights Read(Func<Tensor, double> of)
    {
        double[] values = new double[rows.Count];
        ForEach(row => values[row] = of(rows[row]));
        return new Weights(values);
    }

    private void ForEach(Action<int> body)
    {
        int size = (int)Math.Max(1, PieceEntries / rows[0].Length);
        Workspace.ForEach((rows.Count + size - 1) / size, piece =>
        {
            for (int row = piece * size; row < Math.Min(rows.Count, (piece + 1) * size); row++)
                body(row);
        });
    }
}
