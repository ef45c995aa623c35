using static Ttn.Circuits.Gates.Matrices;
using static Ttn.Circuits.Gates.SmallMatrix;

namespace Ttn.Circuits.Gates;

/// <summary>The gates that Quantinuum's hqslib1.inc and hqslib1_dev.inc add to the standard ones.</summary>
internal static class QuantinuumGates
{
    private const int WidestHint = 20;

    public static StandardGate[] Native =>
    [
        new("Rz", 1, 0, 1, a => Rotation(Z, a[0])),
        new("U1q", 2, 0, 1, a => R(a[0], a[1])),
        new("ZZ", 0, 0, 2, _ => Rotation(Z, Z, Math.PI / 2)),
        new("RZZ", 1, 0, 2, a => Rotation(Z, Z, a[0])),
        new("Rxxyyzz", 3, 0, 2, a => Product(Rotation(X, X, a[0]), Product(Rotation(Y, Y, a[1]), Rotation(Z, Z, a[2])))),
    ];

    /// <summary>Hints to the device's scheduler, which do nothing to the state.</summary>
    public static IEnumerable<(string Name, int Parameters, int Qubits)> Hints => Enumerable.Range(2, WidestHint - 1)
        .SelectMany(qubits => new[] { ($"order{qubits}", 0, qubits), ($"group{qubits}", 0, qubits) }).Append(("sleep", 1, 1));
}
