using System.Runtime.InteropServices;
using System.Text;
using Ttn.Engine.Conducting;
using Ttn.Engine.Protocol;
using Ttn.Numerics.Kernels;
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

    /// <summary>
    /// A piece of the dense vector has at most 2^18 amplitudes, and no message on its way more than 2^20 entries.
    /// </summary>
    private const int MostFreeQubits = 18, MostMessageEntries = 1 << 20;

    /// <summary>Reads the amplitudes of bit strings that are indexed by qubit.</summary>
    public static async Task<ScaledAmplitude[]> ReadAsync(Conductor conductor, int[] wireOf, IReadOnlyList<bool[]> strings)
    {
        var amplitudes = new ScaledAmplitude[strings.Count];
        for (int i = 0; i < strings.Count; i++)
        {
            int index = i;
            Step step = StepOf(conductor.Tree, wireOf, 0, qubit => strings[index][qubit]);
            await conductor.AddAsync(
                step, read => amplitudes[index] = new ScaledAmplitude(new Complex(read[0], read[1]), (int)read[2]));
        }

        await conductor.FlushAsync();
        return amplitudes;
    }

    /// <summary>Writes the dense vector in numpy's format; qubit q is bit q of the index.</summary>
    public static async Task WriteNpyAsync(Conductor conductor, int[] wireOf, Stream stream)
    {
        WriteNpyHeader(stream, 1L << wireOf.Length);
        int free = Math.Min(wireOf.Length, MostFreeQubits);
        while (free > 0 && !MessagesFit(conductor, wireOf[..free]))
            free--;
        int[] places = PlacesInPiece(conductor.Tree, wireOf[..free]);
        var piece = new Complex[1 << free];
        for (long high = 0; high < 1L << wireOf.Length - free; high++)
        {
            long index = high << free;
            await conductor.AddAsync(StepOf(conductor.Tree, wireOf, free, qubit => (index >> qubit & 1) != 0), read =>
            {
                double scale = Math.ScaleB(1, (int)read[^1]);
                for (int i = 0; i < piece.Length; i++)
                    piece[places[i]] = new Complex(read[2 * i] * scale, read[2 * i + 1] * scale);
                stream.Write(MemoryMarshal.AsBytes(piece.AsSpan()));
            });
            await conductor.SendAsync(ahead: 1);
        }

        await conductor.FlushAsync();
    }

    /// <summary>
    /// The step in which the lowest <paramref name="free"/> qubits are free, and the others have the given values.
    /// </summary>
    private static Step StepOf(Tree tree, int[] wireOf, int free, Func<int, bool> valueOf)
    {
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

    private static bool MessagesFit(Conductor conductor, int[] freeWires)
    {
        Tree tree = conductor.Tree;
        return Enumerable.Range(0, tree.NodeCount).All(node =>
            (long)conductor.Ledger[node].Bond << freeWires.Count(
                wire => tree.NodeOf(wire) >= node && tree.NodeOf(wire) < tree.SubtreeEnd(node))
            <= MostMessageEntries);
    }

    /// <summary>For each amplitude as the root reads them, its index in the piece.</summary>
    private static int[] PlacesInPiece(Tree tree, int[] freeWires)
    {
        int[] leastSignificantFirst = [.. Enumerable.Range(0, freeWires.Length)
            .OrderByDescending(qubit => tree.NodeOf(freeWires[qubit])).ThenBy(qubit => tree.BitOf(freeWires[qubit]))];
        int[] places = new int[1 << freeWires.Length];
        for (int i = 1; i < places.Length; i++)
            places[i] = places[i & i - 1] | 1 << leastSignificantFirst[Bits.Count((i & -i) - 1)];
        return places;
    }

    private static void WriteNpyHeader(Stream stream, long length)
    {
        // The magic string, version 1.0, and the length of a text that pads the header to 128 bytes.
        stream.Write([0x93, .. "NUMPY"u8, 1, 0, 118, 0]);
        string order = BitConverter.IsLittleEndian ? "<" : ">";
        stream.Write(
            Encoding.ASCII.GetBytes(
                $"{{'descr': '{order}c16', 'fortran_order': False, 'shape': ({length},), }}".PadRight(117) + "\n"));
    }
}
