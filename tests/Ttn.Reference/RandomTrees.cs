using Ttn.Planning.Trees;

namespace Ttn.Reference;

/// <summary>The kinds of tree that <see cref="RandomTrees"/> makes.</summary>
public enum TreeFamily
{
    /// <summary>A state vector.</summary>
    SingleNode,

    /// <summary>A path from the root, with one qubit a node.</summary>
    Chain,

    /// <summary>Balanced, with one qubit a leaf.</summary>
    Binary,

    /// <summary>Balanced, with one qubit a leaf.</summary>
    Ternary,

    /// <summary>Qubits on inner nodes, empty inner nodes and several qubits a node.</summary>
    Irregular,
}

/// <summary>Seeded trees over shuffled qubits.</summary>
internal static class RandomTrees
{
    public static Tree Of(Random random, int qubits, TreeFamily shape)
    {
        int[] shuffled = [.. Enumerable.Range(0, qubits)];
        random.Shuffle(shuffled);
        var (parents, held) = (new List<int>(), new List<int[]>());
        var waiting = new Queue<(int Parent, int[] Below)>([(-1, shuffled)]);
        while (waiting.TryDequeue(out (int Parent, int[] Below) next))
        {
            int count = next.Below.Length;
            (int own, int children) = shape switch
            {
                _ when count <= 1 => (count, 0),
                TreeFamily.SingleNode => (count, 0),
                TreeFamily.Chain => (1, 1),
                TreeFamily.Binary => (0, 2),
                TreeFamily.Ternary => (0, 3),
                _ => (Math.Min(count, Math.Max(0, random.Next(-1, 4))), random.Next(1, 5)),
            };
            parents.Add(next.Parent);
            held.Add(next.Below[..own]);
            int rest = count - own, parts = Math.Min(children, rest);
            for (int part = 0; part < parts; part++)
                waiting.Enqueue((parents.Count - 1, next.Below[(own + rest * part / parts)..(own + rest * (part + 1) / parts)]));
        }

        return new Tree(parents, held);
    }
}
