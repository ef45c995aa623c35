using System.CommandLine;
using Ttn.Circuits.Text;
using Ttn.Cli.Options;

namespace Ttn.Cli.Tests.Options;

public sealed class OptionValuesTests
{
    private readonly Option<string> option = new("--value");

    [Theory]
    [InlineData("4GB", 4_000_000_000)]
    [InlineData("4 GiB", 4L << 30)]
    [InlineData("4\u00A0GiB", 4L << 30)]
    [InlineData("\u201C4GB\u201D", 4_000_000_000)]
    [InlineData("512m", 512L << 20)]
    [InlineData("1.5gb", 1_500_000_000)]
    [InlineData("2Gi", 2L << 30)]
    [InlineData("1e9", 1_000_000_000)]
    [InlineData("100 B", 100)]
    public void Sizes_are_read_as_people_write_them(string text, long bytes) => Assert.Equal(bytes, Given(text).GetSize(option));

    [Theory]
    [InlineData("")]
    [InlineData("4")]
    [InlineData("GB")]
    [InlineData("0GB")]
    [InlineData("-1GB")]
    [InlineData("1,5GB")]
    [InlineData("4 gallons")]
    [InlineData("1e20TB")]
    public void A_doubtful_size_is_refused(string text) => Assert.Throws<InputException>(() => Given(text).GetSize(option));

    [Theory]
    [InlineData("100000")]
    [InlineData("100_000")]
    [InlineData("1e5")]
    public void Counts_may_have_an_exponent_or_underscores(string text) => Assert.Equal(100_000, Given(text).GetCount(option));

    [Theory]
    [InlineData("0")]
    [InlineData("-3")]
    [InlineData("2.5")]
    [InlineData("1.000")]
    [InlineData("1,000")]
    [InlineData("3000000000")]
    [InlineData("many")]
    public void A_doubtful_count_is_refused(string text) => Assert.Throws<InputException>(() => Given(text).GetCount(option));

    [Theory]
    [InlineData("1")]
    [InlineData("-1e-9")]
    [InlineData("NaN")]
    [InlineData("0,01")]
    public void A_share_lies_in_the_unit_interval(string text) =>
        Assert.Throws<InputException>(() => Given(text).GetShare(option));

    [Fact]
    public void A_pasted_minus_sign_is_a_minus_sign() => Assert.Equal(1e-12, Given("1e\u221212").GetShare(option));

    [Theory]
    [InlineData("3000000000")]
    [InlineData("1e30")]
    [InlineData("1e999")]
    public void A_huge_count_meets_the_limit(string text) =>
        Assert.Contains("limit", Assert.Throws<InputException>(() => Given(text).GetCount(option)).Problem);

    [Fact]
    public void A_decimal_comma_is_named() =>
        Assert.Contains("decimal point", Assert.Throws<InputException>(() => Given("0,99").GetFidelity(option)).Hint);

    private ParseResult Given(string text) => new Command("test") { option }.Parse([option.Name, text]);
}
