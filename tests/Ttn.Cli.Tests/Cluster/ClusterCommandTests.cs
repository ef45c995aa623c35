using System.Text.Json.Nodes;
using Ttn.Cli.Tests.Processes;
using Ttn.Cluster.Queue;

namespace Ttn.Cli.Tests.Cluster;

/// <summary>The cluster's commands as a user meets them.</summary>
public sealed class ClusterCommandTests : IDisposable
{
    private const string Header = "OPENQASM 2.0;\ninclude \"qelib1.inc\";\n";

    private readonly ClusterRig rig = new();

    [UnixFact]
    public async Task Submit_prints_and_exits_as_run_does_and_members_stop_cleanly()
    {
        rig.Folder.Write("in/pair.inc", "gate pair a, b { h a; cx a, b; }");
        rig.Folder.Write("in/a.qasm", Header + "include \"pair.inc\";\nqreg q[3];\npair q[0], q[1];\nx q[2];\n");
        rig.Folder.Write("tree.json", "[0, [1], [2]]");
        rig.Folder.Write("bad.qasm", Header + "qreg q[2];\ncxx q[0], q[1];\n");
        Assert.Equal(4, (await rig.RunAsync("status")).Code);
        Child coordinator = rig.StartCoordinator();
        await rig.UntilAsync(_ => true);

        Child interrupted = rig.Start("submit", "in/a.qasm", "--wait");
        await rig.UntilAsync(status => status.Jobs.Count == 1);
        await rig.SignalAsync(interrupted, "TERM");
        Assert.Equal(130, (await interrupted.FinishAsync()).Code);
        await rig.UntilAsync(status => status.Jobs[0].State == JobState.Cancelled);

        Child worker = rig.StartWorker();
        string[] job = ["in/a.qasm", "--tree", "tree.json", "--shots", "99", "--seed", "3", "--json", "--statevector"];
        Assert.Equal(
            Counts(await rig.RunAsync(["run", .. job, "here.npy"])),
            Counts(await rig.RunAsync(["submit", "--wait", .. job, "there.npy"])));
        Assert.Equal(File.ReadAllBytes(rig.Folder["here.npy"]), File.ReadAllBytes(rig.Folder["there.npy"]));
        Assert.Equal(0, (await rig.RunAsync(["run", .. job[..^1], "--save", "here.ttn"])).Code);
        string id = (await rig.RunAsync(["submit", .. job[..3], "--save", "x", "--report", "y"])).Output.Trim();
        Assert.Equal(0, (await rig.RunAsync("result", id, "--wait", "--save", "there.ttn", "--report", "there.html")).Code);
        Assert.Equal(File.ReadAllBytes(rig.Folder["here.ttn"]), File.ReadAllBytes(rig.Folder["there.ttn"]));
        Assert.Contains("a.qasm", File.ReadAllText(rig.Folder["there.html"]));
        Outcome here = await rig.RunAsync("run", "bad.qasm"), there = await rig.RunAsync("submit", "bad.qasm", "--wait");
        Assert.Equal((2, here.Error[here.Error.IndexOf("bad.qasm:4:1", StringComparison.Ordinal)..]), (there.Code, there.Error));
        Assert.Equal(0, (await rig.RunAsync("health", "--worker")).Code);

        foreach (Child member in new[] { worker, coordinator })
        {
            await rig.SignalAsync(member, "TERM");
            Assert.Equal(0, (await member.FinishAsync()).Code);
        }

        Assert.Equal(4, (await rig.RunAsync("health", "--worker")).Code);
    }

    [Theory]
    [InlineData("coordinator", "--listen", "0.0.0.0:0", "needs --credentials")]
    [InlineData("coordinator", "--http", "[::]:0", "needs --credentials")]
    [InlineData("worker", "--join", "0.0.0.0:21999", "needs --credentials")]
    [InlineData("worker", "--join", "7410", "needs HOST:PORT")]
    [InlineData("worker", "--listen", "localhost:70000", "needs HOST:PORT")]
    public async Task An_open_or_malformed_address_is_refused(string command, string option, string address, string words)
    {
        Outcome outcome = await rig.RunAsync(command, option, address, "--data", "data", "--credentials", "");
        Assert.Equal(2, outcome.Code);
        Assert.Contains(words, outcome.Error);
    }

    public void Dispose() => rig.Dispose();

    internal static string Counts(Outcome outcome)
    {
        Assert.True(outcome.Code == 0, outcome.Error);
        return JsonNode.Parse(outcome.Output)!["counts"]!.ToJsonString();
    }
}
