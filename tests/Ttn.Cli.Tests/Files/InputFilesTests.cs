using System.Text;
using Ttn.Circuits.Text;
using Ttn.Cli.Files;
using Ttn.Cli.Tests.Processes;

namespace Ttn.Cli.Tests.Files;

public sealed class InputFilesTests : IDisposable
{
    private readonly Folder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Observables_are_read_however_they_were_saved()
    {
        File.WriteAllText(folder["h.txt"], "# énergie\r\n\tZ0\u00A0Z1 # bond\r\r\u22122*XIZI", Encoding.Unicode);
        Assert.Equal(["Z0 Z1", "-2*XIZI"], InputFiles.ReadObservables(folder["h.txt"]));
    }

    [Theory]
    [InlineData("Z0\r\n\r\n  0,5*Z1\r\n", 3, 4)]
    [InlineData("# one\rZ0 + # two", 2, 5)]
    [InlineData("\"Z0 X0\"", 1, 5)]
    public void A_bad_observable_has_its_line_and_column(string text, int line, int column)
    {
        string path = folder.Write("h.txt", text);
        InputException error = Assert.Throws<InputException>(() => InputFiles.ReadObservables(path));
        Assert.StartsWith($"{path}:{line}:{column}: ", error.Message);
    }
}
