using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Ttn.Numerics.Memory;
using Ttn.Numerics.Tensors;
using Lanes = System.Runtime.Intrinsics.Vector512<double>;

namespace Ttn.Numerics.Kernels;

/// <summary>
/// One trip through a tensor for operators whose targets lie within some active bits. A sheet is all values of those bits
/// for eight values of everything else, one in each vector lane. A few sheets are copied into the cache, take all the
/// operators there, and are copied back.
/// </summary>
[SkipLocalsInit]
internal sealed unsafe class GatePass
{
    public const int MostBits = 10;

    private const int SheetsAtOnce = 4, PieceEntries = 1 << 16;

    private readonly Tensor tensor;
    private readonly long active;
    private readonly long passive;
    private readonly long inner;
    private readonly long laneCount;
    private readonly int height;
    private readonly SheetOperator[] operators;

    public GatePass(Tensor tensor, long active, List<BitOperator> operators)
    {
        (this.tensor, this.active) = (tensor, active);
        if ((active & -tensor.Shape[0]) != 0)
            throw new ArgumentException("A target lies outside the tensor's first axis.", nameof(operators));
        passive = (tensor.Shape[0] - 1) & ~active;
        inner = tensor.Length / tensor.Shape[0];
        height = 1 << Bits.Count(active);
        laneCount = tensor.Length / height;
        this.operators = new SheetOperator[operators.Count];
        for (int i = 0; i < operators.Count; i++)
            this.operators[i] = new SheetOperator(operators[i], active);
    }

    /// <summary>Vectors from one sheet to the next; the spare pair keeps sheets from sharing cache sets.</summary>
    private int SheetStride => 2 * height + 2;

    public void Run()
    {
        long piece = Math.Max(PieceEntries / height, 8 * SheetsAtOnce);
        if (laneCount <= piece)
            Run(0, laneCount);
        else
            Workspace.ForEach((int)((laneCount + piece - 1) / piece), i => Run(i * piece, Math.Min(laneCount, (i + 1) * piece)));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Run(long firstLane, long endLane)
    {
        using var scratch = Tensor.Rent([Math.Min(SheetsAtOnce, (endLane - firstLane + 7) / 8) * SheetStride + 2 * height, 4]);
        Lanes* spare = (Lanes*)scratch.Data, sheets = spare + 2 * height;
        long* offsets = stackalloc long[8 * SheetsAtOnce];
        long* indices = stackalloc long[8 * SheetsAtOnce];
        bool* adjacent = stackalloc bool[SheetsAtOnce];
        Complex* data = tensor.Data;
        (long index, long within) = (Bits.Deposit(firstLane / inner, passive), firstLane % inner);
        for (long lane = firstLane; lane < endLane; lane += 8 * SheetsAtOnce)
        {
            // Lanes past the end repeat the last one, and write back the same values.
            int lanes = (int)Math.Min(8 * SheetsAtOnce, endLane - lane), count = (lanes + 7) / 8;
            for (int i = 0; i < 8 * count; i++)
            {
                (indices[i], offsets[i]) = i < lanes ? (index, index * inner + within) : (indices[i - 1], offsets[i - 1]);
                if (++within == inner)
                    (index, within) = (Bits.Next(index, passive), 0);
            }

            for (int s = 0; s < count; s++)
                adjacent[s] = 8 * s + 8 <= lanes && Planes.AreAdjacent(offsets + 8 * s)
                    && Planes.AreAdjacent(offsets + 8 * s + 4);
            long bits = 0;
            for (int row = 0; row < height; row++, bits = Bits.Next(bits, active))
            {
                Lanes* at = sheets + 2 * row;
                for (int s = 0; s < count; s++, at += SheetStride)
                    Planes.Load(data + bits * inner, offsets + 8 * s, adjacent[s], out at[0], out at[1]);
            }

            for (int s = 0; s < count; s++)
            {
                foreach (SheetOperator sheetOperator in operators)
                    sheetOperator.Apply(sheets + s * SheetStride, height, Vector512.Load(indices + 8 * s), spare);
            }

            for (int row = 0; row < height; row++, bits = Bits.Next(bits, active))
            {
                Lanes* at = sheets + 2 * row;
                for (int s = 0; s < count; s++, at += SheetStride)
                    Planes.Store(data + bits * inner, offsets + 8 * s, adjacent[s], at[0], at[1]);
            }
        }
    }
}
