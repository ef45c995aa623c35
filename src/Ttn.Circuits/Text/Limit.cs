using System.Globalization;

namespace Ttn.Circuits.Text;

/// <summary>
/// A bound on what an input may ask for, so that a mistake is refused at once instead of exhausting the machine.
/// </summary>
internal sealed record Limit(int Most, string Unit)
{
    public static readonly Limit FileSize = new(200_000_000, "bytes of text");
    public static readonly Limit Qubits = new(1_000_000, "qubits");
    public static readonly Limit Bits = new(1_000_000, "classical bits");
    public static readonly Limit Gates = new(10_000_000, "gates after expansion");
    public static readonly Limit ExpansionSteps = new(500_000_000, "steps to expand definitions");
    public static readonly Limit Statements = new(10_000_000, "statements in a file");
    public static readonly Limit LoopTurns = new(2_000_000, "turns of loops while reading");
    public static readonly Limit LoopSteps = new(10_000_000, "steps in loops and subroutines while reading");
    public static readonly Limit CallDepth = new(100, "levels of subroutine calls");
    public static readonly Limit Elements = new(1_000_000, "elements of arrays");
    public static readonly Limit Exponent = new(1_000_000, "for the exponent of a gate");
    public static readonly Limit DenseQubits = new(6, "qubits under a fractional power");
    public static readonly Limit MatrixQubits = new(8, "qubits in a matrix");
    public static readonly Limit KrausQubits = new(5, "qubits in a matrix of an error");
    public static readonly Limit DensityQubits = new(6, "qubits");
    public static readonly Limit ProbabilityQubits = new(20, "qubits");
    public static readonly Limit Products = new(1_000_000, "factors from multiplying out brackets");
    public static readonly Limit TurnsInShot = new(100_000, "turns of loops in one shot");
    public static readonly Limit Nesting = new(200, "levels of nesting");
    public static readonly Limit DefinitionDepth = new(1_000, "levels of gate definitions");
    public static readonly Limit OperatorChain = new(1_000, "chained operators");
    public static readonly Limit Digits = new(20_000, "digits in a number");
    public static readonly Limit IncludeDepth = new(32, "levels of includes");
    public static readonly Limit Includes = new(10_000, "includes");

    public InputException Exceeded(string subject, SourcePlace? place = null) =>
        new(string.Create(CultureInfo.InvariantCulture, $"{subject} goes over the limit of {Most:N0} {Unit}"), place);
}
