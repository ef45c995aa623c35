using Ttn.Cli.Printing;
using Ttn.Jobs.Results;

namespace Ttn.Cli.Tests.Printing;

public sealed class SummaryTests
{
    [Fact]
    public void A_rounding_error_under_zero_prints_as_a_plain_zero()
    {
        Result result = SampleResults.Bare with { Density = [[new Complex(1, -1e-18), -1e-18], [-1e-18, 0]] };

        Assert.Contains("0  1.000000+0.000000i  0.000000+0.000000i", Summary.Format(result, null), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(0.127812, 0.00031, " 0.1278 ± 0.0003")]
    [InlineData(-0.127812, 0.0014, "-0.1278 ± 0.0014")]
    [InlineData(-0.0004, 0.06, " 0.00 ± 0.06")]
    [InlineData(-107.654, 32, "-108 ± 32")]
    [InlineData(0.5403023058681, 3e-14, " 0.5403023059 ± 3e-14")]
    [InlineData(1, 0, " 1 ± 0")]
    public void An_observable_is_printed_to_the_digit_of_its_error(double value, double error, string text)
    {
        Result result = SampleResults.Bare with
        {
            Observables = new Dictionary<string, double> { ["Z0"] = value },
            ObservableErrors = new Dictionary<string, double> { ["Z0"] = error },
        };

        Assert.EndsWith($"  Z0  {text}\n", Summary.Format(result, null), StringComparison.Ordinal);
    }

    [Fact]
    public void A_noticeable_loss_of_fidelity_comes_first_and_rounding_is_no_loss()
    {
        Assert.StartsWith("Approximate result: the fidelity is about 0.75.", Summary.Format(SampleResults.Full, null));
        Assert.StartsWith("4 qubits", Summary.Format(SampleResults.Bare with { Fidelity = 1 - 1e-12 }, null));
    }

    [Fact]
    public void Every_output_is_shown_with_the_commonest_outcome_first()
    {
        string text = Summary.Format(SampleResults.Full, 80);
        Assert.Contains($"  11 00  30  75.0% {new string('#', 30)}\n  01 01  10  25.0% {new string('#', 10)}\n", text);
        Assert.Contains("  Z0 + X1   0.3\n", text);
        Assert.Contains("  0101   0.5 - 1e-300i\n", text);
        Assert.Matches(@"0\.900000 +2 +0\.8000 0\.6000 +0-1,3\n", text);
        Assert.Contains("Note: A \"note\".", text);
    }

    [Fact]
    public void A_long_list_says_how_much_is_left_out()
    {
        var counts = Enumerable.Range(0, 100).ToDictionary(i => $"{i:b7}", i => i + 1);
        string text = Summary.Format(SampleResults.Bare with { Counts = counts }, null);
        Assert.Contains("5,050 shots, 100 outcomes", text);
        Assert.Contains("and 84 more", text);
    }

    [Fact]
    public void Tied_outcomes_are_shown_from_their_whole_range()
    {
        var counts = Enumerable.Range(0, 128).ToDictionary(i => $"{i:b7}", _ => 1);
        string[] lines = Summary.Format(SampleResults.Bare with { Counts = counts }, null).Split('\n');
        Assert.Equal(8, lines.Count(line => line.StartsWith("  1", StringComparison.Ordinal)));
    }

    [Fact]
    public void Long_bit_strings_fit_a_terminal_and_stay_whole_in_a_file()
    {
        string key = $"1{new string('0', 998)}1";
        var result = SampleResults.Bare with { Counts = new Dictionary<string, int> { [key] = 5 } };
        Assert.Contains(key, Summary.Format(result, null));
        string text = Summary.Format(result, 80);
        Assert.Matches(@"  10+\.\.\.0+1  5 100\.0% #+\n", text);
        Assert.All(text.Split('\n'), line => Assert.InRange(line.Length, 0, 79));
    }
}
