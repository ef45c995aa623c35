using Ttn.Circuits.Gates;
using Ttn.Circuits.Model;
using static Ttn.Circuits.Gates.SmallMatrix;

namespace Ttn.Circuits.Channels;

/// <summary>Makes effects of Kraus operators.</summary>
internal static class Kraus
{
    /// <summary>Matrices and chances may be printed to about eight digits.</summary>
    public const double LargestDefect = 1e-6;

    private static readonly double[] NoStrain = [0];

    public static Effect Unitary(int[] places, Complex[] matrix) => new(places, [matrix], 0, NoStrain);

    public static Effect Reset(int place) => Of([place], [[1, 0, 0, 0], [0, 1, 0, 0]]);

    /// <summary>The largest entry of Σ K†K − 1.</summary>
    public static double Defect(Complex[][] operators) =>
        Sum(operators.Select(Gram)).Select((entry, i) => (entry - OnDiagonal(i, operators[0])).Magnitude)
            .Max(size => double.IsFinite(size) ? size : double.PositiveInfinity);

    public static string LosesTrace(double defect) => FormattableString.Invariant(
        $"these Kraus operators do not keep the trace: the sum of K†K differs from the identity by {defect:G3}");

    /// <summary>For operators whose defect is at most <see cref="LargestDefect"/>. It is polished away.</summary>
    public static Effect Of(int[] places, Complex[][] operators)
    {
        for (int step = 0; step < 2 && Defect(operators) > Tolerance; step++)
        {
            Complex[] mend = [.. Sum(operators.Select(Gram)).Select((entry, i) => (3 * OnDiagonal(i, operators[0]) - entry) / 2)];
            operators = Array.ConvertAll(operators, one => Product(one, mend));
        }

        operators = [.. operators.Select(Cleaned).Where(one => one.Sum(Weight) > 0).OrderByDescending(one => one.Sum(Weight))];
        if (operators is [var only])
            return Unitary(places, only);
        (double Least, double Most)[] ranges = Array.ConvertAll(operators, one => RangeOf(Gram(one)));
        return new Effect(places, operators, Math.Clamp(1 - ranges[0].Least, 0, 1), Array.ConvertAll(ranges, range =>
            range.Least <= 0 ? double.PositiveInfinity
            : range.Most - range.Least < Tolerance * range.Most ? 0
            : Math.Log(range.Most / range.Least)));
    }

    /// <summary>tr(K ρ K†), for the rows of ρ.</summary>
    public static double Chance(Complex[] kraus, Complex[][] density) =>
        Math.Max(0, Gram(kraus).Select((entry, i) => (entry * density[i % density.Length][i / density.Length]).Real).Sum());

    /// <summary>Σ K† O K: what an observable is before the effect.</summary>
    public static Complex[] Before(Effect effect, Complex[] observable) =>
        Sum(effect.Operators.Select(one => Product(Unitaries.Adjoint(one), Product(observable, one))));

    public static Complex[] Sum(IEnumerable<Complex[]> matrices) =>
        matrices.Aggregate((sum, next) => [.. sum.Zip(next, Complex.Add)]);

    private static Complex[] Gram(Complex[] kraus) => Product(Unitaries.Adjoint(kraus), kraus);

    private static double OnDiagonal(int index, Complex[] like) => index % (Side(like) + 1) == 0 ? 1 : 0;

    /// <summary>Gershgorin's bounds on the eigenvalues of a Hermitian matrix.</summary>
    private static (double Least, double Most) RangeOf(Complex[] hermitian)
    {
        (double Centre, double Radius)[] discs = [.. hermitian.Chunk(Side(hermitian)).Select((row, i) =>
            (row[i].Real, row.Where((_, column) => column != i).Sum(entry => entry.Magnitude)))];
        return (discs.Min(disc => disc.Centre - disc.Radius), discs.Max(disc => disc.Centre + disc.Radius));
    }
}
