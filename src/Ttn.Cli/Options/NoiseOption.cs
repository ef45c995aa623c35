using System.Globalization;
using Ttn.Circuits.Channels;
using Ttn.Circuits.Text;
using Ttn.Cli.Files;

namespace Ttn.Cli.Options;

/// <summary>The value of <c>--noise</c>.</summary>
internal static class NoiseOption
{
    private const string Example = "such as --noise one_qubit=0.001,two_qubit=0.01,readout=0.02";

    public static NoiseModel Read(string text)
    {
        if (double.TryParse(text, CultureInfo.InvariantCulture, out _) && !Path.Exists(text))
            throw new InputException("--noise needs a file, or rates with their names", hint: Example);
        if (!text.Contains('=') || Path.Exists(text))
            return NoiseModel.Of(InputFiles.Read(text));
        var rates = new double?[NoiseModelReader.ShortFields.Length];
        foreach (string pair in PastedText.Tidy(text).Split(',', StringSplitOptions.TrimEntries))
        {
            string[] sides = pair.Split('=', 2, StringSplitOptions.TrimEntries);
            int field = Array.IndexOf(NoiseModelReader.ShortFields, sides[0].Replace('-', '_'));
            if (field < 0 || rates[field] is not null)
                throw new InputException(
                    $"--noise {(field < 0 ? "has no rate" : "is twice given")} {PastedText.Quote(sides[0])}", hint: Example);
            rates[field] = double.TryParse(sides[^1], NumberStyles.Float, CultureInfo.InvariantCulture, out double rate)
                && rate is >= 0 and <= 1
                ? rate
                : throw new InputException($"--noise needs a rate from 0 to 1 in {PastedText.Quote(pair)}", hint: Example);
        }

        return NoiseModel.Depolarizing(rates[0] ?? 0, rates[1] ?? 0, rates[2] ?? 0);
    }
}
