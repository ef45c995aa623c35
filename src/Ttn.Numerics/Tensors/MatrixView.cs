using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Ttn.Numerics.Tensors;

/// <summary>A tensor's memory seen as a matrix, perhaps conjugated. It must not outlive the tensor.</summary>
internal readonly unsafe struct MatrixView(Complex* data, Strides rows, Strides columns, bool conjugated = false)
{
    private const int Tile = 32;

    public Complex* Data { get; } = data;

    public Strides Rows { get; } = rows;

    public Strides Columns { get; } = columns;

    public bool Conjugated { get; } = conjugated;

    public MatrixView Transposed => new(Data, Columns, Rows, Conjugated);

    public MatrixView Conjugate => new(Data, Rows, Columns, !Conjugated);

    public MatrixView Adjoint => new(Data, Columns, Rows, !Conjugated);

    public Complex this[long row, long column]
    {
        get => Signed(Data[Rows[row] + Columns[column]]);
        set => Data[Rows[row] + Columns[column]] = Signed(value);
    }

    public MatrixView RowRange(long start, long count) => new(Data, Rows.Range(start, count), Columns, Conjugated);

    public MatrixView ColumnRange(long start, long count) => new(Data, Rows, Columns.Range(start, count), Conjugated);

    /// <summary>Only these rows and columns, which must rise.</summary>
    public MatrixView Pick(int[] rows, int[] columns) => new(Data, Rows.Pick(rows), Columns.Pick(columns), Conjugated);

    public void Clear()
    {
        long first = Rows[0] + Columns[0], count = Rows.Count * Columns.Count;
        if (Rows[Rows.Count - 1] + Columns[Columns.Count - 1] - first == count - 1)
        {
            NativeMemory.Clear(Data + first, (nuint)(count * sizeof(Complex)));
            return;
        }

        long[] columns = new long[Columns.Count];
        Columns.Fill(0, columns);
        for (long row = 0; row < Rows.Count; row++)
        {
            Complex* start = Data + Rows[row];
            foreach (long column in columns)
                start[column] = 0;
        }
    }

    /// <summary>Copies tile by tile, so that a transposition stays in the cache.</summary>
    /// <param name="target">Of the same size.</param>
    /// <param name="columnScales">Multiplies column j by entry j modulo their number, counted as before any column range.</param>
    [SkipLocalsInit]
    public void CopyTo(MatrixView target, double[]? columnScales = null)
    {
        if (target.Rows.Count != Rows.Count || target.Columns.Count != Columns.Count)
            throw new ArgumentException("The matrices differ in size.", nameof(target));
        long* offsets = stackalloc long[4 * Tile];
        long* fromRows = offsets, toRows = offsets + Tile, fromColumns = offsets + 2 * Tile, toColumns = offsets + 3 * Tile;
        double* scales = stackalloc double[Tile];
        var signs = Vector128.Create(1.0, Conjugated == target.Conjugated ? 1 : -1);
        for (long top = 0; top < Rows.Count; top += Tile)
        {
            int height = (int)Math.Min(Tile, Rows.Count - top);
            Rows.Fill(top, new Span<long>(fromRows, height));
            target.Rows.Fill(top, new Span<long>(toRows, height));
            for (long left = 0; left < Columns.Count; left += Tile)
            {
                int width = (int)Math.Min(Tile, Columns.Count - left);
                Columns.Fill(left, new Span<long>(fromColumns, width));
                target.Columns.Fill(left, new Span<long>(toColumns, width));
                Cycle(columnScales, Columns.Start + left, new Span<double>(scales, width));
                for (int i = 0; i < height; i++)
                {
                    Complex* from = Data + fromRows[i], to = target.Data + toRows[i];
                    for (int j = 0; j < width; j++)
                    {
                        Vector128<double> entry = Vector128.Load((double*)(from + fromColumns[j]));
                        (entry * signs * scales[j]).Store((double*)(to + toColumns[j]));
                    }
                }
            }
        }
    }

    /// <summary>Successive entries of a list that repeats without end; ones if there is no list.</summary>
    public static void Cycle(double[]? values, long first, Span<double> target)
    {
        if (values is null)
        {
            target.Fill(1);
            return;
        }

        for (int i = 0, at = (int)(first % values.Length); i < target.Length; i++, at = at + 1 == values.Length ? 0 : at + 1)
            target[i] = values[at];
    }

    private Complex Signed(Complex value) => Conjugated ? Complex.Conjugate(value) : value;
}
