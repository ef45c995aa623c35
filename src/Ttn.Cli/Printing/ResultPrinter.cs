using System.Text;
using Ttn.Jobs.Results;

namespace Ttn.Cli.Printing;

/// <summary>Puts a result on standard output, for a program or for a person.</summary>
internal static class ResultPrinter
{
    public static void Print(Result result, bool json)
    {
        using Stream output = Console.OpenStandardOutput();
        if (json)
        {
            ResultJson.Write(result, output);
            output.Write("\n"u8);
        }
        else
        {
            string summary = Summary.Format(result, Console.IsOutputRedirected ? null : Screen.Width);
            output.Write(Encoding.UTF8.GetBytes(result.Results is null ? summary : summary + SweepSummary.Format(result)));
        }
    }
}
