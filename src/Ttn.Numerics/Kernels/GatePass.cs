using System.Runtime.CompilerServices;
using Ttn.Numerics.Memory;
using Ttn.Numerics.Simd;
using Ttn.Numerics.Tensors;

namespace Ttn.Numerics.Kernels;

/// <summary>
/// One trip through a tensor for operators whose targets lie within some active bits. A sheet is all values of those bits
/// for one value of everything else in each vector lane. A few sheets are copied into the cache, take all the
/// operators there, and are copied back.
/// </summary>
[SkipLocalsInit]
internal sealed unsafe class GatePass<TVector>
    where TVector : unmanaged, ISimd<TVector>
{
    private const int SheetsAtOnce = 4, PieceEntries = 1 << 16;

    private readonly Tensor tensor;
    private readonly long active;
    private readonly long passive;
    private readonly long inner;
    private readonly long laneCount;
    private readonly int height;
    private readonly SheetOperator<TVector>[] operators;

    public GatePass(Tensor tensor, long active, List<BitOperator> operators)
    {
        (this.tensor, this.active) = (tensor, active);
        if ((active & -tensor.Shape[0]) != 0)
            throw new ArgumentException("A target lies outside the tensor's first axis.", nameof(operators));
        passive = (tensor.Shape[0] - 1) & ~active;
        inner = tensor.Length / tensor.Shape[0];
        height = 1 << Bits.Count(active);
        laneCount = tensor.Length / height;
        this.operators = new SheetOperator<TVector>[operators.Count];
        for (int i = 0; i < operators.Count; i++)
            this.operators[i] = new SheetOperator<TVector>(operators[i], active);
    }

    private static int LanesAtOnce => TVector.Lanes * SheetsAtOnce;

    /// <summary>Vectors from one sheet to the next; the spare pair keeps sheets from sharing cache sets.</summary>
    private int SheetStride => 2 * height + 2;

    public void Run()
    {
        long piece = Math.Max(PieceEntries / height, LanesAtOnce);
        if (laneCount <= piece)
            Run(0, laneCount);
        else
            Workspace.ForEach((int)((laneCount + piece - 1) / piece), i => Run(i * piece, Math.Min(laneCount, (i + 1) * piece)));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Run(long firstLane, long endLane)
    {
        int width = TVector.Lanes;
        long mostSheets = Math.Min(SheetsAtOnce, (endLane - firstLane + width - 1) / width);
        using var scratch = Tensor.Rent([mostSheets * SheetStride + 3 * height, width / 2]);
        TVector* spare = (TVector*)scratch.Data, sheets = spare + 3 * height;
        long* rows = (long*)(spare + 2 * height);
        for (long row = 0, bits = 0; row < height; row++, bits = Bits.Next(bits, active))
            rows[row] = bits * inner;
        long* offsets = stackalloc long[LanesAtOnce];
        long* indices = stackalloc long[LanesAtOnce];
        long* lines = stackalloc long[LanesAtOnce];
        Complex* data = tensor.Data;
        (long index, long within) = (Bits.Deposit(firstLane / inner, passive), firstLane % inner);
        for (long lane = firstLane; lane < endLane; lane += LanesAtOnce)
        {
            // Lanes past the end repeat the last one, and write back the same values.
            int lanes = (int)Math.Min(LanesAtOnce, endLane - lane), count = (lanes + width - 1) / width;
            for (int i = 0; i < width * count; i++)
            {
                indices[(i & -width) + Planes<TVector>.LaneOf(i & (width - 1))] = index;
                offsets[i] = index * inner + within;
                if (lane + i + 1 < endLane && ++within == inner)
                    (index, within) = (Bits.Next(index, passive), 0);
            }

            var block = new SheetBlock<TVector>(data, offsets, lanes, lines, sheets, SheetStride);
            block.Load(rows, height);
            for (int s = 0; s < count; s++)
            {
                foreach (SheetOperator<TVector> sheetOperator in operators)
                    sheetOperator.Apply(sheets + s * SheetStride, height, (TVector*)indices + s, spare);
            }

            block.Store(rows, height);
        }
    }
}
