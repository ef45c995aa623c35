using Ttn.Circuits.Text;
using Ttn.Cli.Tests.Processes;
using Ttn.Jobs.Files;

namespace Ttn.Cli.Tests.Files;

public sealed class OutputFileTests : IDisposable
{
    private readonly Folder folder = new();

    [Theory]
    [InlineData(true, "new")]
    [InlineData(false, "older")]
    public void Only_a_commit_replaces_the_older_file(bool commit, string left)
    {
        string path = folder.Write("state.npy", "older");
        using (var file = OutputFile.Create(path, CancellationToken.None))
        {
            file.Stream.Write("new"u8);
            Assert.Equal("older", File.ReadAllText(path));
            if (commit)
                file.Commit();
        }

        Assert.Equal(left, File.ReadAllText(path));
        Assert.Equal(["state.npy"], folder.Names);
    }

    [UnixFact]
    public void An_interruption_removes_the_temporary_file_at_once()
    {
        using var interruption = new CancellationTokenSource();
        using var file = OutputFile.Create(folder["state.npy"], interruption.Token);
        Assert.Single(folder.Names);
        interruption.Cancel();
        Assert.Empty(folder.Names);
    }

    [UnixFact]
    public void A_link_is_written_through()
    {
        File.CreateSymbolicLink(folder["link"], "target");
        using var file = OutputFile.Create(folder["link"], CancellationToken.None);
        file.Stream.Write("new"u8);
        file.Commit();
        Assert.Equal("new", File.ReadAllText(folder["target"]));
        Assert.Equal("target", new FileInfo(folder["link"]).LinkTarget);
    }

    [UnixFact]
    public async Task A_pipe_is_written_in_place()
    {
        using (var maker = new Child(folder.Root, ["mkfifo", "pipe"]))
            await maker.FinishAsync();
        using var reader = new Child(folder.Root, ["cat", "pipe"]);
        using var file = OutputFile.Create(folder["pipe"], CancellationToken.None);
        file.Stream.Write("new"u8);
        file.Commit();
        Assert.Equal("new", (await reader.FinishAsync()).Output);
    }

    [Theory]
    [InlineData("missing/state.npy", "folder does not exist")]
    [InlineData(".", "it is a folder")]
    public void An_unwritable_path_is_bad_input(string name, string reason) =>
        Assert.Contains(reason, Assert.Throws<InputException>(() => OutputFile.Create(folder[name], default)).Message);

    public void Dispose() => folder.Dispose();
}
