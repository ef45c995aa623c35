namespace Ttn.Tests;

public sealed class SavedStateTests : IDisposable
{
    private readonly Simulator simulator = new(threads: 1);
    private readonly string folder = Directory.CreateTempSubdirectory("ttn-library").FullName;

    private string First => Path.Combine(folder, "first.ttn");

    public void Dispose()
    {
        simulator.Dispose();
        Directory.Delete(folder, recursive: true);
    }

    [Fact]
    public async Task A_query_answers_as_the_run_did()
    {
        RunResult run = await simulator.RunAsync(
            Samples.Brickwork(8, 4), new() { Shots = 50, Seed = 4, StateVector = true, SaveTo = First });
        RunResult query = await simulator.QueryAsync(First, new() { Shots = 50, Seed = 4, StateVector = true });
        Assert.Equal(run.Counts, query.Counts);
        Assert.InRange(run.StateVector.ToArray().Zip(query.StateVector.ToArray(), (a, b) => (a - b).Magnitude).Max(), 0, 1e-12);
    }

    [Fact]
    public async Task Densities_are_little_endian_and_the_queried_state_is_the_bra()
    {
        string second = Path.Combine(folder, "second.ttn");
        await simulator.RunAsync(new CircuitBuilder(3).H(2).S(2).Build(), new() { Tree = TreeShape.Chain, SaveTo = First });
        await simulator.RunAsync(new CircuitBuilder(3).X(2).Build(), new() { Tree = TreeShape.Chain, SaveTo = second });
        RunResult result = await simulator.QueryAsync(First, new() { Density = [2, 0], OverlapWith = second });
        Assert.Equal(0.5, result.Density[1][0].Imaginary, 1e-12);
        Assert.Equal(-Math.Sqrt(0.5), result.Overlap!.Value.Imaginary, 1e-12);
    }

    [Fact]
    public async Task A_failed_run_leaves_an_older_file_alone_and_a_foreign_file_is_bad_input()
    {
        File.WriteAllText(First, "older");
        await Assert.ThrowsAsync<BadInputException>(
            () => simulator.RunAsync(Samples.Ghz(2), new() { Observables = ["Z9"], SaveTo = First }));
        Assert.Equal([First], Directory.GetFiles(folder));
        Assert.Equal("older", File.ReadAllText(First));
        await Assert.ThrowsAsync<BadInputException>(() => simulator.QueryAsync(First));
    }
}
