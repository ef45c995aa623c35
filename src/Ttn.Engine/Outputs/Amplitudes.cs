using System.Runtime.InteropServices;
using Ttn.Engine.Protocol;
using Ttn.Engine.Runs;
using Ttn.Engine.Storage;
using Ttn.Planning.Steps;
using Ttn.Planning.Trees;

namespace Ttn.Engine.Outputs;

/// <summary>Mantissa · 2^Exponent, which can lie under the range of a double.</summary>
internal readonly record struct ScaledAmplitude(Complex Mantissa, int Exponent)
{
    public Complex Value => new(Math.ScaleB(Mantissa.Real, Exponent), Math.ScaleB(Mantissa.Imaginary, Exponent));

    public double Log10Magnitude => Math.Log10(Mantissa.Magnitude) + Exponent * Math.Log10(2);

    public bool Underflows => Mantissa != Complex.Zero && Log10Magnitude < -307;
}

/// <summary>
/// Amplitudes, by upward passes: single ones, or all of them piece by piece so that nobody holds the dense vector.
/// </summary>
internal static class Amplitudes
{
    /// <summary>The most qubits of a state vector: 64 GB on disk.</summary>
    public const int MostDenseQubits = 32;

    /// <summary>A piece of the dense vector has at most 2^18 amplitudes.</summary>
    private const int MostFreeQubits = 18;

    /// <summary>Reads the amplitudes of bit strings that are indexed by qubit.</summary>
    public static async Task<ScaledAmplitude[]> ReadAsync(TreeState state, IReadOnlyList<bool[]> strings)
    {
        var amplitudes = new ScaledAmplitude[strings.Count];
        for (int i = 0; i < strings.Count; i++)
        {
            int index = i;
            Step step = StepOf(state, 0, qubit => strings[index][qubit]);
            await state.AddAsync<Entries>(step, read => amplitudes[index] = new ScaledAmplitude(read.Values[0], read.Exponent));
        }

        await state.FlushAsync();
        return amplitudes;
    }

    /// <summary>Writes the dense vector in numpy's format; qubit q is bit q of the index.</summary>
    public static async Task WriteNpyAsync(TreeState state, Stream stream)
    {
        int[] wireOf = state.WireOf;
        NpyFile.WriteHeader(stream, 1L << wireOf.Length);
        int[] nodes = [.. Enumerable.Range(0, state.Tree.NodeCount)];
        int free = Pieces.FreeWires(state.Tree, [.. wireOf.Take(MostFreeQubits)], nodes, node => state.Ledger[node].Bond);
        int[] places = Pieces.Places(state.Tree, wireOf[..free]);
        var piece = new Complex[1 << free];
        for (long high = 0; high < 1L << wireOf.Length - free; high++)
        {
            long index = high << free;
            await state.AddAsync<Entries>(StepOf(state, free, qubit => (index >> qubit & 1) != 0), read =>
            {
                double scale = Math.ScaleB(1, read.Exponent);
                for (int i = 0; i < piece.Length; i++)
                    piece[places[i]] = read.Values[i] * scale;
                stream.Write(MemoryMarshal.AsBytes(piece.AsSpan()));
            });
            await state.SendAsync(ahead: 1);
        }

        await state.FlushAsync();
    }

    /// <summary>
    /// The step in which the lowest <paramref name="free"/> qubits are free, and the others have the given values.
    /// </summary>
    private static Step StepOf(TreeState state, int free, Func<int, bool> valueOf)
    {
        (Tree tree, int[] wireOf) = (state.Tree, state.WireOf);
        long[] frees = new long[tree.NodeCount], values = new long[tree.NodeCount];
        for (int qubit = 0; qubit < wireOf.Length; qubit++)
        {
            if (qubit < free || valueOf(qubit))
                (qubit < free ? frees : values)[tree.NodeOf(wireOf[qubit])] |= 1L << tree.BitOf(wireOf[qubit]);
        }

        var parts = new (int, NodeTask)[tree.NodeCount];
        for (int node = 0; node < parts.Length; node++)
            parts[node] = (node, new Contract(frees[node], values[node]));
        return new Step(parts);
    }
}
