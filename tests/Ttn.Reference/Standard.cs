using Ttn.Circuits.Model;

namespace Ttn.Reference;

/// <summary>Textbook gates, written out apart from the product's own table.</summary>
internal static class Standard
{
    private static readonly double Half = Math.Sqrt(0.5);

    public static Gate H(int qubit) => new([qubit], [Half, Half, Half, -Half]);

    public static Gate Phase(double angle, int qubit) => new([qubit], [1, 0, 0, Complex.FromPolarCoordinates(1, angle)]);

    /// <summary>exp(−i · angle · axis / 2).</summary>
    public static Gate Rotation(Pauli axis, double angle, int qubit) => new([qubit], [.. DenseState.MatrixOf(axis).Select(
        (entry, i) => (i % 3 == 0 ? Math.Cos(angle / 2) : 0) - Complex.ImaginaryOne * Math.Sin(angle / 2) * entry)]);

    public static Gate Of(Pauli pauli, int qubit) => new([qubit], DenseState.MatrixOf(pauli));

    public static Gate Cx(int control, int target) => Of(Pauli.X, target).When(control);

    public static Gate Swap(int a, int b) => new([a, b], [1, 0, 0, 0, 0, 0, 1, 0, 0, 1, 0, 0, 0, 0, 0, 1]);

    /// <summary>The gate with one more control.</summary>
    public static Gate When(this Gate gate, int control, bool value = true) =>
        gate with { Controls = [.. gate.Controls, new Control(control, value)] };
}
