using Ttn.Circuits.Model;
using Ttn.Circuits.Text;
using Ttn.Engine.Conducting;
using Ttn.Engine.Outputs;
using Ttn.Engine.Storage;

namespace Ttn.Engine.Jobs;

/// <summary>Checks the questions before any work is done, and then answers them from one state, computed or loaded.</summary>
internal sealed class StateOutputs
{
    private readonly Questions asked;
    private readonly bool[][] basisStates;

    /// <exception cref="InputException">A question does not fit a state of this many qubits.</exception>
    public StateOutputs(Questions asked, int qubits)
    {
        this.asked = asked;
        Observables = [.. asked.Observables.Select(text => PauliSumReader.Read(text, qubits))];
        basisStates = [.. asked.Amplitudes.Select(text => BitString.Read(text, qubits))];
        ShotCount = asked.Shots ?? (Observables.Length > 0 || asked.NeedsFinalState() ? 0 : Questions.DefaultShots);
        if (asked.StateVector && qubits > Amplitudes.MostDenseQubits)
        {
            throw new InputException(
                $"a state vector of {qubits} qubits goes over the limit of {Amplitudes.MostDenseQubits} qubits",
                hint: "ask for single amplitudes with --amplitude");
        }
    }

    public PauliSum[] Observables { get; }

    public int ShotCount { get; }

    /// <summary>A result without outputs, for a state as it is now.</summary>
    public static JobResult ResultOf(int qubits, Conductor conductor, long seed, PhaseSeconds seconds) => new()
    {
        Qubits = qubits,
        Fidelity = conductor.Ledger.Fidelity,
        MaxBond = conductor.Ledger.PeakBond,
        Entries = conductor.Ledger.Entries,
        PeakEntries = conductor.Ledger.PeakEntries,
        Nodes = conductor.Tree.NodeCount,
        Seed = seed,
        Backend = conductor.Backend,
        Seconds = seconds,
    };

    /// <summary>Values under the texts that asked for them; null if none did.</summary>
    public static Dictionary<string, T>? ByText<T>(IReadOnlyList<string> texts, T[] values)
    {
        var byText = new Dictionary<string, T>();
        for (int i = 0; i < texts.Count; i++)
            byText[texts[i]] = values[i];
        return texts.Count == 0 ? null : byText;
    }

    public async Task<Dictionary<string, double>?> ReadObservablesAsync(Conductor conductor, int[] wireOf)
    {
        var strings = new PauliStrings(Observables);
        return ByText(asked.Observables, strings.Combine(await Expectations.ReadAsync(conductor, wireOf, strings.Distinct)));
    }

    /// <summary>Adds every output but the observables to the result, and writes the dense vector.</summary>
    public async Task<JobResult> AddOthersAsync(
        JobResult result, Conductor conductor, int[] wireOf, Readout readout, JobContext context)
    {
        ScaledAmplitude[] amplitudes = await Amplitudes.ReadAsync(conductor, wireOf, basisStates);
        if (asked.StateVector)
            await Amplitudes.WriteNpyAsync(conductor, wireOf, context.StateVector!);
        return result with
        {
            Counts = ShotCount > 0 ? await CountAsync(conductor, wireOf, readout, context.Progress) : null,
            Amplitudes = ByText(asked.Amplitudes, Array.ConvertAll(amplitudes, amplitude => amplitude.Value)),
            Entropies = asked.Entropy ? await Entropies.ReadAsync(conductor, wireOf) : null,
            Notes = [.. Enumerable.Range(0, amplitudes.Length).Where(i => amplitudes[i].Underflows).Select(i =>
                $"Amplitude {i + 1} has a magnitude of 10^{amplitudes[i].Log10Magnitude:F2}, under the range of a double.")],
        };
    }

    private async Task<Dictionary<string, int>> CountAsync(
        Conductor conductor, int[] wireOf, Readout readout, IProgress<JobProgress>? progress)
    {
        var tally = new Tally(readout.Registers, readout.QubitOfBit.ToDictionary(bit => bit.Key, bit => wireOf[bit.Value]));
        ClassicalBits bits = readout.Bits();
        await Shots.DrawAsync(conductor, asked.Seed, 0, ShotCount, outcomes =>
        {
            tally.Add(outcomes, bits);
            progress?.Report(JobScope.ProgressOf(JobPhase.Outputs, tally.Shots, ShotCount, conductor.Ledger));
        });
        return tally.Counts();
    }
}
