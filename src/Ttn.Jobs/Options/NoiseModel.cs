using System.Globalization;
using System.Runtime.CompilerServices;
using Ttn.Circuits.Channels;
using Ttn.Circuits.Text;

namespace Ttn;

/// <summary>The errors of gates, resets and measurements. A model is checked when a circuit is run with it.</summary>
public sealed class NoiseModel
{
    private readonly Lazy<NamedText> file;
    private NoiseRules? rules;

    private NoiseModel(Func<NamedText> read) => file = new(read, LazyThreadSafetyMode.PublicationOnly);

    internal NamedText File => file.Value;

    /// <summary>A file of the JSON that <see cref="FromJson"/> takes. It is read when the first run with it starts.</summary>
    public static NoiseModel FromFile(string path)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        string whole = Path.GetFullPath(path);
        return new NoiseModel(() => new NamedText(path, TextFile.Read(whole)));
    }

    /// <summary>What Qiskit Aer's <c>NoiseModel.to_dict(serializable=True)</c> gives, as JSON.</summary>
    public static NoiseModel FromJson(string json)
    {
        ArgumentNullException.ThrowIfNull(json);
        return Of(new NamedText("noise", json));
    }

    /// <summary>The same errors everywhere. Each rate is from 0 to 1.</summary>
    /// <param name="oneQubit">The chance that a gate on one qubit leaves it fully mixed, as in Aer's depolarizing_error.</param>
    /// <param name="twoQubit">The same for a gate on two qubits.</param>
    /// <param name="readout">The chance that a measured bit is misread.</param>
    public static NoiseModel Depolarizing(double oneQubit = 0, double twoQubit = 0, double readout = 0) => FromJson(string.Create(
        CultureInfo.InvariantCulture,
        $$"""{"one_qubit": {{Rate(oneQubit)}}, "two_qubit": {{Rate(twoQubit)}}, "readout": {{Rate(readout)}}}"""));

    internal static NoiseModel Of(NamedText file) => new(() => file);

    /// <summary>It is read once, by this function.</summary>
    internal NoiseRules Rules(Func<NamedText, NoiseRules> read) => rules ??= read(File);

    private static double Rate(double rate, [CallerArgumentExpression(nameof(rate))] string name = "") =>
        rate is >= 0 and <= 1 ? rate : throw new ArgumentOutOfRangeException(name, rate, $"{name} must be from 0 to 1.");
}
