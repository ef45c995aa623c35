using Ttn.Circuits.OpenQasm;
using Ttn.Circuits.Text;
using Ttn.Jobs.Requests;

namespace Ttn;

/// <summary>
/// An OpenQASM program that has been read, with the files it includes and the values of its inputs. It never changes, and can
/// be run any number of times. <see cref="CircuitBuilder"/> makes one gate by gate.
/// </summary>
public sealed class QuantumCircuit
{
    private const string UsualName = "circuit.qasm";

    private readonly QasmProgram program;
    private readonly Request request;

    private QuantumCircuit(NamedText source, QasmProgram program, Dictionary<string, string> inputs)
    {
        this.program = program;
        request = new Request(source) { Includes = program.Includes, Inputs = inputs, Bound = program.Bind(inputs) };
    }

    /// <summary>How many qubits it has. They are numbered from 0, register after register as declared.</summary>
    public int Qubits => request.Bound!.QubitCount;

    /// <summary>The program's text, which <c>ttn run</c> reads too.</summary>
    public string Qasm => request.Source.Text;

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
        return Boundary.Run(() => Read(new(UsualName, qasm), name => includes?.GetValueOrDefault(name), values));
    }

    /// <summary>Reads an OpenQASM 2 or 3 file, and the files it includes, whose paths start from its folder.</summary>
    /// <param name="path">The file.</param>
    /// <param name="inputs">For each <c>input</c>, a double, an integer, a bool, or a string as for <c>--input</c>.</param>
    /// <exception cref="BadInputException">A file cannot be read, or the program has a fault.</exception>
    public static QuantumCircuit Load(string path, IReadOnlyDictionary<string, object>? inputs = null)
    {
        ArgumentNullException.ThrowIfNull(path);
        Dictionary<string, string> values = Literals(inputs);
        return Boundary.Run(() => Read(new(path, TextFile.Read(path)), TextFile.Beside(path), values));
    }

    /// <summary>The same program with other values of its inputs. Its text is not parsed again.</summary>
    /// <param name="inputs">For each <c>input</c>, a double, an integer, a bool, or a string as for <c>--input</c>.</param>
    /// <exception cref="BadInputException">The values do not suit the program.</exception>
    public QuantumCircuit WithInputs(IReadOnlyDictionary<string, object> inputs)
    {
        ArgumentNullException.ThrowIfNull(inputs);
        Dictionary<string, string> values = Literals(inputs);
        return Boundary.Run(() => new QuantumCircuit(request.Source, program, values));
    }

    internal Request RequestWith(RunOptions? options)
    {
        Request one = request with { Options = options ?? new() };
        return options?.Inputs is { } rows ? one.WithRows(rows.Select(row => new InputRow(Literals(row)))) : one;
    }

    private static QuantumCircuit Read(NamedText source, Func<string, string?> include, Dictionary<string, string> inputs) =>
        new(source, QasmProgram.Read(source, include), inputs);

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
