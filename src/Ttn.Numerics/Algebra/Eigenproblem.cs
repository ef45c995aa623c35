using Ttn.Numerics.Tensors;

namespace Ttn.Numerics.Algebra;

/// <summary>
/// The eigenvalues of a Gram matrix, falling. Its eigenvectors cost more, and are made only as far as they are wanted.
/// </summary>
internal abstract class Eigenproblem(double[] values) : IDisposable
{
    public double[] Values => values;

    /// <summary>The conjugated eigenvectors of so many of the largest values, as the rows of a new tensor.</summary>
    public abstract Tensor Rows(int count);

    public abstract void Dispose();
}

/// <summary>Solved for the real tridiagonal form.</summary>
/// <param name="values">Falling.</param>
/// <param name="reduced">The matrix.</param>
/// <param name="vectors">Holds the real eigenvectors one after another, by rising value.</param>
internal sealed unsafe class TridiagonalEigenproblem(double[] values, Tridiagonal reduced, Tensor vectors) : Eigenproblem(values)
{
    public override Tensor Rows(int count)
    {
        int n = Values.Length;
        var rows = Tensor.Rent([count, n]);
        for (long row = 0; row < count; row++)
        {
            double* vector = (double*)vectors.Data + (n - 1 - row) * n;
            Span<Complex> target = rows.Span(row * n, n);
            for (int i = 0; i < n; i++)
                target[i] = vector[i];
        }

        reduced.Restore(rows);
        return rows;
    }

    public override void Dispose()
    {
        reduced.Dispose();
        vectors.Dispose();
    }
}

/// <summary>Solved with all its vectors.</summary>
internal sealed class SolvedEigenproblem(Spectrum spectrum) : Eigenproblem(spectrum.Values)
{
    public override Tensor Rows(int count) => Tensor.Of(spectrum.Rows.Matrix.RowRange(0, count));

    public override void Dispose() => spectrum.Dispose();
}

/// <summary>Solved block by block. Each vector is exactly zero outside its block.</summary>
internal sealed class BlockEigenproblem : Eigenproblem
{
    private readonly (int[] Indices, Eigenproblem Part)[] blocks;

    /// <summary>The block of each value.</summary>
    private readonly int[] owners;

    public BlockEigenproblem(int side, (int[] Indices, Eigenproblem Part)[] blocks)
        : base(new double[side])
    {
        (this.blocks, owners) = (blocks, new int[side]);
        int[] taken = new int[blocks.Length];
        double Head(int block) =>
            taken[block] < blocks[block].Indices.Length ? blocks[block].Part.Values[taken[block]] : double.MinValue;
        for (int next = 0; next < side; next++)
        {
            for (int block = 1; block < blocks.Length; block++)
                owners[next] = Head(block) > Head(owners[next]) ? block : owners[next];
            Values[next] = Head(owners[next]);
            taken[owners[next]]++;
        }
    }

    public override Tensor Rows(int count)
    {
        var rows = Tensor.Zeros([count, Values.Length]);
        List<int> places = [];
        for (int block = 0; block < blocks.Length; block++, places.Clear())
        {
            for (int place = 0; place < count; place++)
            {
                if (owners[place] == block)
                    places.Add(place);
            }

            if (places.Count == 0)
                continue;
            using Tensor own = blocks[block].Part.Rows(places.Count);
            own.Matrix.CopyTo(rows.Matrix.Pick([.. places], blocks[block].Indices));
        }

        return rows;
    }

    public override void Dispose()
    {
        foreach ((_, Eigenproblem part) in blocks)
            part.Dispose();
    }
}
