using Ttn.Circuits.Text;

namespace Ttn.Circuits.Tests.Text;

public class BitStringTests
{
    [Theory]
    [InlineData("0011")]
    [InlineData(" 00 1_1")]
    [InlineData("|0011>")]
    public void The_rightmost_character_is_qubit_0(string text) =>
        Assert.Equal([true, true, false, false], BitString.Read(text, 4));

    [Theory]
    [InlineData("011", "length 3")]
    [InlineData("00110", "length 5")]
    [InlineData("0012", "'2'")]
    public void A_wrong_length_or_character_is_named(string text, string words) =>
        Assert.Contains(words, Assert.Throws<InputException>(() => BitString.Read(text, 4)).Problem);
}
