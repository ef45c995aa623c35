using Ttn.Engine.Outputs;
using Ttn.Engine.Runs;
using Ttn.Engine.Storage;
using Ttn.Jobs.Requests;
using Ttn.Jobs.Results;
using Ttn.Jobs.Running;

namespace Ttn.Jobs.Answering;

/// <summary>Answers questions from one state, computed or loaded.</summary>
internal sealed class StateOutputs(TreeState state, Questions questions)
{
    /// <summary>A probability under this cannot be told from the rounding of 0.</summary>
    private const double Impossible = 1e-15;

    /// <summary>Those of the probabilities, which a light cone numbers in its own way.</summary>
    public IReadOnlyList<int> Listed { get; init; } = questions.Probabilities;

    /// <summary>False if the shots are drawn from another state.</summary>
    public bool IsCounted { get; init; } = true;

    /// <summary>A result without outputs or times, for the state as it is now.</summary>
    public Result Bare() => new()
    {
        Qubits = state.WireOf.Length,
        Fidelity = state.Ledger.Fidelity,
        MaxBond = state.Ledger.PeakBond,
        Entries = state.Ledger.Entries,
        PeakEntries = state.Ledger.PeakEntries,
        Nodes = state.Tree.NodeCount,
        Seed = questions.Seed,
        Backend = state.Backend,
        Seconds = new PhaseSeconds(0, 0, 0, 0),
    };

    /// <summary>Adds every output but the observables to the result, and writes the dense vector.</summary>
    public async Task<Result> AddOthersAsync(Result result, Readout readout, JobContext context)
    {
        ScaledAmplitude[] amplitudes = await Amplitudes.ReadAsync(state, questions.BasisStates);
        if (questions.Asked.StateVector)
            await Amplitudes.WriteNpyAsync(state, context.StateVector!);
        return result with
        {
            Counts = IsCounted && questions.Shots > 0 ? await CountAsync(readout, context) : null,
            Amplitudes = questions.ByAmplitude(amplitudes.Select(amplitude => amplitude.Value)),
            Probabilities = Listed.Count > 0 ? ByOutcome(await Marginals.ReadAsync(state, Listed)) : null,
            Density = questions.Density.Count > 0 ? await Densities.ReadAsync(state, questions.Density) : null,
            Entropies = questions.Asked.Entropy ? await Entanglement.OfEdgesAsync(state) : null,
            Notes = [.. Enumerable.Range(0, amplitudes.Length).Where(i => amplitudes[i].Underflows).Select(i =>
                $"Amplitude {i + 1} has a magnitude of 10^{amplitudes[i].Log10Magnitude:F2}, under the range of a double.")],
        };
    }

    /// <summary>Of all outcomes of some qubits.</summary>
    public static Dictionary<string, double> ByOutcome(double[] probabilities) => probabilities.Index()
        .Where(outcome => outcome.Item > Impossible)
        .ToDictionary(
            outcome => Convert.ToString(outcome.Index, 2).PadLeft(int.Log2(probabilities.Length), '0'),
            outcome => Math.Min(1, outcome.Item));

    private async Task<Dictionary<string, int>> CountAsync(Readout readout, JobContext context)
    {
        var tally = new Tally(readout, state.WireOf, questions.Seed);
        await tally.DrawAsync(
            state, 0, questions.Shots, readout.Bits(),
            () => context.Report(JobPhase.Outputs, tally.Shots, questions.Shots, state.Ledger));
        return tally.Counts();
    }
}
