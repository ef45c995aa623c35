using Ttn.Circuits.Model;
using Ttn.Circuits.Passes;
using Ttn.Circuits.Text;
using Ttn.Engine.Outputs;
using Ttn.Engine.Storage;
using Ttn.Jobs.Accuracy;
using Ttn.Jobs.Requests;
using Ttn.Jobs.Results;
using Ttn.Jobs.Running;
using Ttn.Numerics.Memory;
using Ttn.Planning.Costs;
using Ttn.Planning.Trees;

namespace Ttn.Jobs.Answering;

/// <summary>Answers for a small noisy circuit from its density matrix, which is exact.</summary>
internal static class MixedState
{
    public const string Exact = "The noise was simulated exactly, as a density matrix.";

    /// <summary>An exact answer may take this many times as long as the shots would, and in any case so many seconds.</summary>
    private const double WorthOfExactness = 4, NoTime = 0.02;

    /// <summary>Null if shots have to do.</summary>
    /// <exception cref="InputException">An output needs the density matrix, which cannot be had.</exception>
    public static async Task<PartAnswer?> TryAnswerAsync(Job job, Part part)
    {
        Circuit circuit = part.Circuit;
        bool isNeeded = part.Listed.Count + job.Questions.Density.Count > 0;
        double seconds = job.Options is { Tree.Kind: TreeKind.Auto, Report: false }
            ? NoiseCosts.OfDensityMatrix(circuit)
            : double.PositiveInfinity;
        if (isNeeded && double.IsInfinity(seconds))
            throw Refusal(part);
        double each = NoiseCosts.OfStateVector(circuit.QubitCount, circuit.Opening.Count + circuit.Instructions.Count);
        if (!isNeeded && seconds > NoTime + WorthOfExactness * NoiseCosts.OfShots(circuit, job.Questions.ShotsWalked, each))
            return null;
        try
        {
            return await AnswerAsync(job, part);
        }
        catch (MemoryBudgetException) when (!isNeeded)
        {
            return null;
        }
    }

    /// <summary>The counted seconds of the better way, in which an exact answer counts as quicker than it is.</summary>
    public static double SecondsOf(Circuit circuit, long shots, double eachShot) =>
        Math.Min(NoiseCosts.OfDensityMatrix(circuit) / WorthOfExactness, NoiseCosts.OfShots(circuit, shots, eachShot));

    private static InputException Refusal(Part part) => new(
        $"under noise, {(part.Listed.Count > 0 ? "an exact probability" : "a reduced density matrix")} needs the whole density "
        + (part.Circuit.QubitCount > NoiseCosts.MostDensityQubits
            ? $"matrix of {part.Circuit.QubitCount} qubits, and the limit is {NoiseCosts.MostDensityQubits}"
            : "matrix, which cannot be had with --tree, --report, --initial-state or an error on more than three qubits"),
        hint: "ask for --shots, or for an --observable");

    private static async Task<PartAnswer> AnswerAsync(Job job, Part part)
    {
        (Questions questions, int qubits) = (job.Questions, part.Circuit.QubitCount);
        var model = new CostModel(Doubling.Apply(part.Circuit), maxBond: null, shots: 0);
        await using JobRun run = (await JobRun.OfAsync(
            job, model, $"density matrix of {part.Name}", part.IsQuiet, tree: Tree.OneNode(2 * qubits)))!;
        var matrix = new DensityMatrix(run.State);
        double[] values = await matrix.ExpectationsAsync(part.Sums);
        Result result = new StateOutputs(run.State, questions).Bare() with
        {
            Qubits = qubits,
            Probabilities = part.Listed.Count > 0 ? Marginal(await matrix.DiagonalAsync(), part.Listed) : null,
            Density = questions.Density.Count > 0
                ? await Densities.FromStringsAsync(questions.Density, matrix.ExpectationsAsync)
                : null,
            Notes = [Exact],
        };
        if (job.Options.Details && await Entanglement.DetailsAsync(run.Run) is var details)
            result =
                result with { Details = details with { Nodes = [details.Nodes[0] with { Qubits = [.. part.Circuit.WireOf] }] } };
        if (questions.Shots > 0)
        {
            var tally = new Tally(Readout.Of(part.Circuit), part.Circuit.WireOf, part.Seed);
            await matrix.DrawAsync(tally.Turns, part.Seed, questions.Shots, outcomes =>
            {
                job.Cancellation.ThrowIfCancellationRequested();
                tally.Add(outcomes, part.Circuit.Bits);
            });
            result = result with { Counts = tally.Counts() };
        }

        await run.CompleteAsync();
        run.Clock.End(JobPhase.Outputs);
        return new PartAnswer(result, Estimates.Alone(0, part.Sums, values), Capped: false);
    }

    private static Dictionary<string, double> Marginal(double[] diagonal, IReadOnlyList<int> listed)
    {
        double[] sums = new double[1 << listed.Count];
        for (int state = 0; state < diagonal.Length; state++)
            sums[listed.Select((qubit, bit) => (state >> qubit & 1) << bit).Sum()] += diagonal[state];
        return StateOutputs.ByOutcome(sums);
    }
}
