using Ttn.Circuits.Observables;
using Ttn.Circuits.Text;

namespace Ttn.Circuits.Tests.Observables;

public class PauliSumReaderTests
{
    [Theory]
    [InlineData("Z0", "1 Z0")]
    [InlineData("Y3 X1", "1 X1 Y3")]
    [InlineData("0.5*Z0 - 2*Z1 X3", "0.5 Z0|-2 Z1 X3")]
    [InlineData("XIZI", "1 Z1 X3")]
    [InlineData("-2 xyii + IIII", "-2 Y2 X3|1")]
    [InlineData(" z0\u00A0z1 ", "1 Z0 Z1")]
    [InlineData("Z0*Z1 + -Z0Z_2 I3", "1 Z0 Z1|-1 Z0 Z2")]
    [InlineData("1e-3*Z0\u22122.5E+1X1", "0.001 Z0|-25 X1")]
    [InlineData("\u201CZ0 \u2014 Z1\u201D", "1 Z0|-1 Z1")]
    [InlineData("Z0\r\n+ Z1 *\nZ2", "1 Z0|1 Z1 Z2")]
    [InlineData("3 - .5*I", "3|-0.5")]
    public void Every_form_is_read(string text, string expected) => Assert.Equal(expected, string.Join('|',
        PauliSumReader.Read(text, 4).Terms.Select(term =>
            term.Coefficient + string.Concat(term.Factors.Select(factor => $" {factor.Pauli}{factor.Qubit}")))));

    [Theory]
    [InlineData("", 1, "missing")]
    [InlineData("Z0 +", 5, "missing")]
    [InlineData("Z0*", 4, "missing")]
    [InlineData("X0 Z4", 4, "out of range")]
    [InlineData("Z99999999999", 1, "out of range")]
    [InlineData("Z0 X0", 4, "twice")]
    [InlineData("XZ", 1, "each of the 4 qubits")]
    [InlineData("ZZ01", 1, "its own qubit number")]
    [InlineData("Z0 X", 4, "needs a qubit number")]
    [InlineData("Z0 2*Z1", 4, "unexpected '2'")]
    [InlineData("0,5*Z0", 2, "unexpected ','")]
    [InlineData("1j*Z0", 2, "real")]
    [InlineData("2i", 2, "real")]
    [InlineData("1e999*Z0", 1, "finite")]
    [InlineData("1e308*Z0 + 1e308*Z1", 1, "add up")]
    public void An_error_quotes_the_observable_and_the_column(string text, int column, string words)
    {
        string problem = Assert.Throws<InputException>(() => PauliSumReader.Read(text, 4)).Problem;
        Assert.StartsWith($"observable '{text}', column {column}:", problem);
        Assert.Contains(words, problem);
    }

    [Theory]
    [InlineData("Z0\nZ1", "new line")]
    [InlineData("Z0 \u00AD Z1", "unexpected 'U+00AD'")]
    public void What_may_not_be_a_product_is_not_read_as_one(string text, string words) =>
        Assert.Contains(words, Assert.Throws<InputException>(() => PauliSumReader.Read(text, 4)).Problem);
}
