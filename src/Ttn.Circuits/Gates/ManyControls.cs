using System.Globalization;

namespace Ttn.Circuits.Gates;

/// <summary>The gates with any number of controls that exporters use without defining them: mcx, cccccx, c5x, mcphase.</summary>
internal static class ManyControls
{
    /// <summary>
    /// The gate of this name if it is one of them. Those that start with mc take as many qubits as they are given.
    /// </summary>
    public static StandardGate? Named(string name, int operands)
    {
        string whole = name == "mcx_gray" ? "mcx" : name, rest = whole.TrimStart('c');
        int digits = rest.AsSpan().IndexOfAnyExceptInRange('0', '9');
        (int controls, string target) = whole switch
        {
            ['m', 'c', .. var after] => (Math.Max(1, operands - 1), after),
            ['c', not 'c', ..] when digits is > 0 and < 7 =>
                (int.Parse(rest[..digits], CultureInfo.InvariantCulture), rest[digits..]),
            _ => (whole.Length - rest.Length, rest),
        };
        return controls > 0 && target is "x" or "y" or "z" or "p" or "phase" or "u1"
            ? StandardGate.ByName[target] with { Name = name, Controls = controls }
            : null;
    }
}
