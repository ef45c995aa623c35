using System.IO.Hashing;
using System.Runtime.InteropServices;
using Ttn.Circuits.Model;
using Ttn.Engine.Protocol;
using Ttn.Engine.Runs;
using Ttn.Engine.Storage;
using Ttn.Planning.Steps;
using Ttn.Planning.Trees;

namespace Ttn.Engine.Outputs;

/// <summary>Saves a state by reading its nodes piece by piece, so they need no shared disk and nobody holds it.</summary>
internal static class StateWriter
{
    private const int PieceEntries = 1 << 16, PiecesAhead = 4;

    /// <summary>
    /// Writes the nodes, and returns what completes the file once the measured fidelity is known. The stream must be seekable,
    /// since that writes the header again. The earlier loss is that of the state which the run started from.
    /// </summary>
    public static async Task<Action<double?>> WriteAsync(TreeState state, Circuit circuit, Stream stream, double earlierLoss)
    {
        double[][] weights = await SchmidtWeights.ReadAsync(state);
        Tree tree = state.Tree;
        var entries = new NodeEntry[tree.NodeCount];
        var header = new StateHeader(
            new StateIndex(tree, state.WireOf, earlierLoss + state.Ledger.Loss, entries),
            Readout.Of(circuit),
            [.. circuit.MeasuredEarly]);
        long origin = stream.Position, recordStart = 0, drafted = 0;
        header.Write(stream);

        var hash = new XxHash3();
        void Append(int node, long start, Complex[] piece)
        {
            NodeStatus status = state.Ledger[node];
            if (start == 0)
            {
                recordStart = stream.Position;
                IEnumerable<long> bonds = tree.Children(node).Append(node).Select(edge => (long)weights[edge].Length);
                NodeRecord.WriteHead(stream, [1L << tree.Qubits(node).Count, .. bonds], weights[node], status);
            }

            ReadOnlySpan<byte> bytes = MemoryMarshal.AsBytes(piece.AsSpan());
            stream.Write(bytes);
            hash.Append(bytes);
            if (start + PieceEntries < status.Entries)
                return;
            entries[node] = new NodeEntry(stream.Position - recordStart, hash.GetCurrentHashAsUInt64(), status.Bond);
            hash.Reset();
        }

        foreach ((int node, ReadEntries task) in Pieces(state))
        {
            await state.AddAsync<Entries>(Step.At(node, task), piece => Append(node, task.Start, piece.Values));
            if ((drafted += task.Count) < PieceEntries)
                continue;
            drafted = 0;
            await state.SendAsync(ahead: PiecesAhead);
        }

        await state.FlushAsync();
        return fidelity =>
        {
            (long end, stream.Position) = (stream.Position, origin);
            (header with { Fidelity = fidelity }).Write(stream);
            stream.Position = end;
        };
    }

    private static IEnumerable<(int Node, ReadEntries Task)> Pieces(TreeState state)
    {
        for (int node = 0; node < state.Tree.NodeCount; node++)
        {
            for (long start = 0, length = state.Ledger[node].Entries; start < length; start += PieceEntries)
                yield return (node, new ReadEntries(start, (int)Math.Min(PieceEntries, length - start)));
        }
    }
}
