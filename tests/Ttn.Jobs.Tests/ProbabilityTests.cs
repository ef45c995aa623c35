using Ttn.Circuits.Model;
using Ttn.Circuits.Text;
using Ttn.Jobs.Answering;
using Ttn.Jobs.Requests;
using Ttn.Jobs.Results;
using Ttn.Reference;
using static Ttn.Jobs.Tests.JobRunnerTests;

namespace Ttn.Jobs.Tests;

public sealed class ProbabilityTests(HostFixture fixture) : IClassFixture<HostFixture>
{
    [Theory]
    [InlineData(null)]
    [InlineData("[0,1,2,3,4,5,6,7,8]")]
    [InlineData("[[[0,7],[3,[1]],5],[[2],[4,6]],[8]]")]
    [InlineData("[4,0,[8,1,2,[3,7]],[6,5]]")]
    public async Task Probabilities_are_the_dense_marginals_with_the_first_qubit_rightmost(string? tree)
    {
        for (int seed = 0; seed < 9; seed++)
        {
            var random = new Random(seed);
            Request job = RequestOf(
                $"qreg q[9]; {DailyCircuits.Drawn(9, 8 + 6 * seed, "u3(1,2,3)/1 ry(0.7)/1 cx/2 swap/2", seed)}");

            await AssertMarginalsAsync(
                job.With(o =>
                    o with { Tree = tree is null ? TreeShape.Auto : TreeShape.FromJson(tree), Shots = seed % 2 == 0 ? null : 5 }),
                9, [.. Enumerable.Range(0, 9).OrderBy(_ => random.Next()).Take(1 + seed)]);
        }
    }

    [Fact]
    public Task Many_qubits_across_large_bonds_are_read_in_pieces() => AssertMarginalsAsync(
        RequestOf($"qreg q[14]; {Trotter.Ising(14, 10, 1.1)}").With(
            o => o with { Tree = TreeShape.FromJson("[0,1,2,[3,4,5,6,[7,8,9,10,11,12,13]]]") }),
        14, [13, 0, 5, 8, 9, 1, 12, 7, 10, 11, 4]);

    [Fact]
    public async Task A_few_qubits_of_a_wide_circuit_need_only_their_cone_and_draw_no_shots()
    {
        Result result = await RunAsync(
            RequestOf("qreg q[300]; h q[7]; cx q[7], q[250]; h q[9];").With(o => o with { Probabilities = [250, 3, 7] }));

        Assert.Equal(["000", "101"], result.Probabilities!.Keys);
        Assert.Null(result.Counts);
        Assert.Contains("light cone of 3", Assert.Single(result.Notes), StringComparison.Ordinal);
    }

    [Fact]
    public async Task Brakets_pragma_keeps_its_first_qubit_leftmost()
    {
        var job = new Request(new("braket", "OPENQASM 3.0; qubit[3] q; x q[0];\n#pragma braket result probability q[0], q[2]"));

        Assert.Equal("10", Assert.Single((await RunAsync(job)).Probabilities!).Key);
    }

    [Theory]
    [InlineData("h q;", 21, "limit of 20 qubits")]
    [InlineData("creg c[1]; h q; measure q[0] -> c[0]; h q;", 2, "one final state")]
    public async Task What_cannot_be_listed_is_refused(string gates, int listed, string words)
    {
        Request job = RequestOf($"qreg q[30]; {gates}").With(o => o with { Probabilities = [.. Enumerable.Range(0, listed)] });

        Assert.Contains(words, (await Assert.ThrowsAsync<InputException>(() => RunAsync(job))).Message, StringComparison.Ordinal);
    }

    private async Task AssertMarginalsAsync(Request job, int qubits, int[] listed)
    {
        Result result = await RunAsync(job.With(o => o with { Probabilities = listed }));

        Complex[] exact = DenseState.Of(qubits, job.ReadCircuit().Instructions.Cast<Operation>()).Amplitudes;
        Assert.All(
            exact.Index().GroupBy(entry => string.Concat(Enumerable.Reverse(listed).Select(qubit => entry.Index >> qubit & 1))),
            outcome => Assert.Equal(
                outcome.Sum(entry => Math.Pow(entry.Item.Magnitude, 2)),
                result.Probabilities!.GetValueOrDefault(outcome.Key),
                1e-8));
    }

    private Task<Result> RunAsync(Request job) => JobRunner.RunAsync(job, fixture.Host, new(), default);
}
