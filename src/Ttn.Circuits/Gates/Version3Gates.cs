using static Ttn.Circuits.Gates.Matrices;

namespace Ttn.Circuits.Gates;

/// <summary>The gates that OpenQASM 3 adds or gives another phase, and Braket's built-in ones.</summary>
internal static class Version3Gates
{
    /// <summary>U as the specification defines it. Qiskit and Braket write it without this phase.</summary>
    public static readonly StandardGate PhasedU = new("U", 3, 0, 1, a => U(a[0], a[1], a[2], a[0] / 2));

    public static readonly StandardGate[] All =
    [
        new("u3", 3, 0, 1, a => U(a[0], a[1], a[2], -(a[1] + a[2]) / 2)),
        new("u2", 2, 0, 1, a => U(Math.PI / 2, a[0], a[1], -(a[0] + a[1]) / 2)),
        Renamed("i", "id"),
        Renamed("si", "sdg"),
        Renamed("ti", "tdg"),
        Renamed("v", "sx"),
        Renamed("vi", "sxdg"),
        Renamed("cv", "csx"),
        Renamed("ccnot", "ccx"),
        Renamed("phaseshift", "p"),
        Renamed("cphaseshift", "cp"),
        Renamed("xx", "rxx"),
        Renamed("yy", "ryy"),
        Renamed("zz", "rzz"),
        Renamed("prx", "r"),
        new("cphaseshift00", 1, 0, 2, a => PhaseOn(0, a[0])),
        new("cphaseshift01", 1, 0, 2, a => PhaseOn(1, a[0])),
        new("cphaseshift10", 1, 0, 2, a => PhaseOn(2, a[0])),
        new("xy", 1, 0, 2, a => XxPlusYy(-a[0], 0)),
        new("pswap", 1, 0, 2, a => [1, 0, 0, 0, 0, 0, Cis(a[0]), 0, 0, Cis(a[0]), 0, 0, 0, 0, 0, 1]),
        new("gpi", 1, 0, 1, a => Axis(a[0])),
        new("gpi2", 1, 0, 1, a => R(Math.PI / 2, a[0])),
        new("ms", 3, 0, 2, a => Rotation(Axis(a[0]), Axis(a[1]), a[2])),
    ];

    private static StandardGate Renamed(string name, string standard) => StandardGate.ByName[standard] with { Name = name };

    /// <summary>X cos φ + Y sin φ.</summary>
    private static Complex[] Axis(double phi) => [0, Cis(-phi), Cis(phi), 0];

    private static Complex[] PhaseOn(int state, double angle) =>
        [.. Enumerable.Range(0, 16).Select(i => i == 5 * state ? Cis(angle) : i % 5 == 0 ? 1 : 0)];
}
