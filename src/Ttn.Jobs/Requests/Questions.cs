using Ttn.Circuits.Model;
using Ttn.Circuits.Text;
using Ttn.Engine.Outputs;

namespace Ttn.Jobs.Requests;

/// <summary>The outputs that are asked of a circuit or of a saved state, read and checked.</summary>
internal sealed class Questions
{
    private readonly string[] names;
    private readonly string[] amplitudes;

    /// <param name="asked">What the options ask for.</param>
    /// <param name="qubits">How many the state has.</param>
    /// <param name="written">The program, which may ask for more.</param>
    /// <param name="recent">Observables that have been read before.</param>
    /// <exception cref="InputException">A question does not fit a state of this many qubits.</exception>
    public Questions(OutputOptions asked, int qubits, Circuit? written = null, RecentTexts? recent = null)
    {
        (Asked, Seed) = (asked, asked.Seed ?? Random.Shared.Next());
        IReadOnlyList<AskedResult> own = written?.AskedResults ?? [];
        (string Name, PauliSum Sum)[] sums =
        [
            .. asked.Observables.Select(text => (text, (recent ??= new()).SumOf(text, qubits, written?.IsOnDevice == true))),
            .. own.OfType<AskedExpectation>().Select(expectation => (expectation.Name, expectation.Observable)),
        ];
        names = Array.ConvertAll(sums, sum => sum.Name);
        Observables = Array.ConvertAll(sums, sum => sum.Sum);
        amplitudes = [.. asked.Amplitudes, .. own.OfType<AskedAmplitude>().Select(amplitude => amplitude.Bits)];
        BasisStates = Array.ConvertAll(amplitudes, text => BitString.Read(text, qubits));
        Density = (asked as QueryOptions)?.Density ?? own.OfType<AskedDensity>().FirstOrDefault()?.Qubits ?? [];
        Probabilities = asked.Probabilities.Count > 0
            ? asked.Probabilities
            : own.OfType<AskedProbabilities>().FirstOrDefault()?.Qubits ?? [];
        bool hasOutput = asked.Observables.Count + asked.Probabilities.Count > 0 || asked.NeedsFinalState();
        Shots = asked.Shots ?? (hasOutput ? 0 : OutputOptions.DefaultShots);
        Check("the density matrix", Density, Limit.DensityQubits, qubits);
        Check("the list of probabilities", Probabilities, Limit.ProbabilityQubits, qubits);
        if (asked.StateVector && qubits > Amplitudes.MostDenseQubits)
        {
            throw new InputException(
                $"a state vector of {qubits} qubits goes over the limit of {Amplitudes.MostDenseQubits} qubits",
                hint: "ask for single amplitudes with --amplitude");
        }

        if (!asked.StateVector && own.OfType<AskedStateVector>().FirstOrDefault() is { } vector)
            throw new InputException(
                "the result 'state_vector' needs a file to go to", vector.Place, "add --statevector FILE.npy");
    }

    public OutputOptions Asked { get; }

    public long Seed { get; }

    public int Shots { get; }

    /// <summary>
    /// The shots that go through a dynamic circuit, whose observables need some even if no counts are asked for.
    /// </summary>
    public int ShotsWalked => Shots > 0 ? Shots : OutputOptions.DefaultShots;

    public PauliSum[] Observables { get; }

    public bool[][] BasisStates { get; }

    /// <summary>The qubits of a reduced density matrix, least significant first.</summary>
    public IReadOnlyList<int> Density { get; }

    /// <summary>The qubits whose outcomes' probabilities are wanted, least significant first.</summary>
    public IReadOnlyList<int> Probabilities { get; }

    /// <summary>Whether something is asked that neither light cones nor the branches of a dynamic circuit can give.</summary>
    public bool NeedFinalState => Asked.NeedsFinalState() || amplitudes.Length > 0 || Density.Count > 0;

    /// <summary>A value for each observable, under its text; null if there is none.</summary>
    public Dictionary<string, double>? ByObservable(IEnumerable<double> values) => ByText(names, values);

    public Dictionary<string, Complex>? ByAmplitude(IEnumerable<Complex> values) => ByText(amplitudes, values);

    /// <summary>What the user should know of the observables, given the qubits whose measurement was moved past gates.</summary>
    public IEnumerable<string> Notes(IReadOnlyCollection<int> measuredEarly)
    {
        HashSet<int> early = [.. measuredEarly];
        int[] disturbed = early.Count == 0 ? [] : [.. Observables.SelectMany(sum => sum.Terms).SelectMany(term => term.Factors)
            .Where(factor => factor.Pauli != Pauli.Z && early.Contains(factor.Qubit))
            .Select(factor => factor.Qubit).Distinct().Order()];
        if (disturbed is [int first, ..])
        {
            string others = disturbed.Length > 1 ? $" and {disturbed.Length - 1} more" : "";
            yield return $"An observable has X or Y on qubit {first}{others}, measured before later gates. "
                + "Nothing uses it again, so the measurement counts as final, and the value is the one without it. "
                + "To have it collapse the state, put an id gate on the qubit after it.";
        }

        if (Array.Exists(Observables, sum => sum.NamesIdleQubits))
            yield return "An observable names qubits of the device that the file does not use. They are in |0>.";
    }

    private static Dictionary<string, T>? ByText<T>(string[] texts, IEnumerable<T> values) =>
        texts.Length == 0 ? null : texts.Zip(values).DistinctBy(pair => pair.First).ToDictionary();

    private static void Check(string output, IReadOnlyList<int> named, Limit limit, int qubits)
    {
        if (named.Count > limit.Most)
            throw limit.Exceeded($"{output} of {named.Count} qubits");
        var seen = new HashSet<int>();
        foreach (int qubit in named)
        {
            if ((uint)qubit >= qubits)
                throw new InputException($"{output} names qubit {qubit}, but the qubits are 0 to {qubits - 1}");
            if (!seen.Add(qubit))
                throw new InputException($"{output} names qubit {qubit} twice");
        }
    }
}
