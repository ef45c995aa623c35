using Ttn.Circuits.OpenQasm;
using Ttn.Circuits.Text;
using Ttn.Engine.Jobs;

namespace Ttn;

/// <summary>
/// An OpenQASM program that has been checked, with the files it includes and the values of its inputs. It never changes, and can
/// be run any number of times. <see cref="CircuitBuilder"/> makes one gate by gate.
/// </summary>
public sealed class QuantumCircuit
{
    private const string UsualName = "circuit.qasm";

    private QuantumCircuit(NamedText source, Func<string, string?> include, Dictionary<string, string> inputs)
    {
        Job = new Job
        {
            Source = source,
            Includes = QasmProgram.CollectIncludes(source, include),
            Inputs = inputs,
            Seed = 0,
        };
        Qubits = QasmProgram.Read(source, Job.Includes.GetValueOrDefault).Bind(inputs).QubitCount;
    }

    /// <summary>How many qubits it has. They are numbered from 0, register after register as declared.</summary>
    public int Qubits { get; }

    /// <summary>The program's text, which <c>ttn run</c> reads too.</summary>
    public string Qasm => Job.Source.Text;

    /// <summary>The job that runs it with no options.</summary>
    internal Job Job { get; }

    /// <summary>Reads OpenQASM 2 or 3 from a string. No file is opened.</summary>
    /// <param name="qasm">The program.</param>
    /// <param name="inputs">For each <c>input</c>, a double, an integer, a bool, or a string as for <c>--input</c>.</param>
    /// <param name="includes">The text of each included file by its path. The standard gate libraries are built in.</param>
    /// <exception cref="BadInputException">The program has a fault.</exception>
    public static QuantumCircuit Parse(
        string qasm, IReadOnlyDictionary<string, object>? inputs = null, IReadOnlyDictionary<string, string>? includes = null)
    {
        ArgumentNullException.ThrowIfNull(qasm);
        Dictionary<string, string> values = Literals(inputs);
        return Boundary.Run(() => new QuantumCircuit(new(UsualName, qasm), name => includes?.GetValueOrDefault(name), values));
    }

    /// <summary>Reads an OpenQASM 2 or 3 file, and the files it includes, whose paths start from its folder.</summary>
    /// <param name="path">The file.</param>
    /// <param name="inputs">For each <c>input</c>, a double, an integer, a bool, or a string as for <c>--input</c>.</param>
    /// <exception cref="BadInputException">A file cannot be read, or the program has a fault.</exception>
    public static QuantumCircuit Load(string path, IReadOnlyDictionary<string, object>? inputs = null)
    {
        ArgumentNullException.ThrowIfNull(path);
        Dictionary<string, string> values = Literals(inputs);
        return Boundary.Run(() => new QuantumCircuit(new(path, TextFile.Read(path)), TextFile.Beside(path), values));
    }

    private static Dictionary<string, string> Literals(IReadOnlyDictionary<string, object>? inputs) =>
        inputs?.ToDictionary(input => input.Key, input => input.Value switch
        {
            string text => text,
            bool flag => flag ? "true" : "false",
            double number => QasmText.Number(number),
            int or long or uint or ulong => FormattableString.Invariant($"{input.Value}"),
            _ => throw new ArgumentException($"'{input.Key}' is no double, integer, bool or string.", nameof(inputs)),
        }) ?? [];
}
