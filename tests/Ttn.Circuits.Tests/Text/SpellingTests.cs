using Ttn.Circuits.Text;

namespace Ttn.Circuits.Tests.Text;

public class SpellingTests
{
    [Theory]
    [InlineData("--shot", "--shots")]
    [InlineData("--SEED", "--seed")]
    [InlineData("--maxbnod", "--max-bond")]
    [InlineData("--memory", null)]
    [InlineData("y", null)]
    public void Only_a_near_name_is_suggested(string word, string? expected) =>
        Assert.Equal(expected, Spelling.Nearest(word, ["x", "--seed", "--shots", "--max-bond"]));
}
