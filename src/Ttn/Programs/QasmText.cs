using System.Globalization;
using System.Text;

namespace Ttn;

/// <summary>The parts of a gate's line. Numbers read back to the same bits, in any culture.</summary>
internal static class QasmText
{
    public static string Operands(int[] qubits) => $"q[{string.Join("], q[", qubits)}]";

    /// <summary>Qiskit's gate of that name. OpenQASM 3 gives U, u3 and u2 other phases, and has no gate delay.</summary>
    public static string Call(string name, double[] angles) => name switch
    {
        "U" or "u3" => Call("u", angles),
        "u2" => Call("u", [Math.PI / 2, .. angles]),
        "delay" => "id",
        _ => angles.Length == 0 ? name : $"{name}({string.Join(", ", angles.Select(Number))})",
    };

    /// <summary>Rows of <c>a+bim</c>: the matrix as the last block of an identity, under that many leading controls.</summary>
    public static string Matrix(Complex[,] matrix, int controls)
    {
        int size = matrix.GetLength(0) << controls, corner = size - matrix.GetLength(0);
        var text = new StringBuilder("[");
        for (int row = 0; row < size; row++)
        {
            for (int column = 0; column < size; column++)
            {
                Complex entry = row >= corner && column >= corner ? matrix[row - corner, column - corner] : row == column ? 1 : 0;
                text.Append(column > 0 ? ", " : row > 0 ? "], [" : "[").Append(Number(entry.Real));
                if (entry.Imaginary != 0)
                    text.Append(entry.Imaginary < 0 ? '-' : '+').Append(Number(Math.Abs(entry.Imaginary))).Append("im");
            }
        }

        return text.Append("]]").ToString();
    }

    public static string Number(double value) => double.IsFinite(value)
        ? value.ToString("R", CultureInfo.InvariantCulture)
        : throw new ArgumentException($"A number in a circuit must be finite, not {value}.");
}
