using System.Text.Json;
using Ttn.Circuits.Gates;
using Ttn.Circuits.Model;
using Ttn.Circuits.Text;

namespace Ttn.Circuits.Channels;

/// <summary>
/// Reads the instructions of an error in Aer's model. In its labels and matrices the first qubit is rightmost and lowest.
/// </summary>
internal sealed class InstructionReader(PlacedJson json)
{
    private static readonly string[] Fields = ["name", "qubits", "params", "label"];
    private static readonly string[] Special = ["pauli", "unitary", "kraus", "reset", "barrier"];
    private static readonly Effect Reset = Kraus.Reset(0);

    /// <summary>Its effects, and how many of the gate's qubits it takes for granted.</summary>
    public (Effect[] Effects, int Width) ReadList(JsonElement list)
    {
        (List<Effect> effects, int width) = ([], 0);
        foreach (JsonElement instruction in json.List(list, one => one))
        {
            json.RefuseOthers(instruction, Fields);
            int[] places = Qubits(json.Field(instruction, "qubits"));
            effects.AddRange(Read(instruction, places));
            width = Math.Max(width, places.Max() + 1);
        }

        return ([.. effects], width);
    }

    public int[] Qubits(JsonElement list) =>
        json.List(list, Qubit) is { Length: > 0 } qubits && (qubits.Length == 1 || qubits.Distinct().Count() == qubits.Length)
            ? qubits
            : throw json.Error(list, "this must list at least one qubit, and none twice");

    private int Qubit(JsonElement value) =>
        value.ValueKind == JsonValueKind.Number && value.TryGetInt32(out int qubit) && (uint)qubit < Limit.Qubits.Most
            ? qubit
            : throw json.Error(value, "this must be the number of a qubit");

    private Effect[] Read(JsonElement instruction, int[] places)
    {
        JsonElement named = json.Field(instruction, "name");
        return json.Text(named) switch
        {
            "barrier" => [],
            "reset" => Array.ConvertAll(places, place => Reset with { Places = [place] }),
            "pauli" => ReadPauli(json.Field(instruction, "params"), places),
            ("kraus" or "unitary") and var name => [ReadMatrices(json.Field(instruction, "params"), places, name)],
            var name when StandardGate.ByName.TryGetValue(name, out StandardGate? gate) => [ReadGate(instruction, places, gate)],
            var name => throw json.Error(
                named,
                $"unknown instruction {PastedText.Quote(name)}",
                Spelling.Suggestion(name, Special.Concat(StandardGate.ByName.Keys))
                    ?? "an error is made of standard gates, pauli, unitary, kraus and reset"),
        };
    }

    private Effect[] ReadPauli(JsonElement parameters, int[] places) =>
        json.List(parameters, json.Text) is [var label] && label.Length == places.Length && label.All("IXYZ".Contains)
            ? Mixtures.EffectsOf(label, [.. Enumerable.Reverse(places)])
            : throw json.Error(parameters, $"this needs one label, with I, X, Y or Z for each of the {places.Length} qubits");

    private Effect ReadGate(JsonElement instruction, int[] places, StandardGate gate)
    {
        double[] angles = json.Optional(instruction, "params") is { } given ? json.List(given, json.Number) : [];
        if ((angles.Length, places.Length) != (gate.Parameters, gate.Qubits))
        {
            throw json.Error(instruction, $"'{gate.Name}' takes {gate.Parameters} \"params\" and {gate.Qubits} \"qubits\", "
                + $"but is given {angles.Length} and {places.Length}");
        }

        Complex[] matrix = SmallMatrix.Dense(gate.On(places, angles));
        return Array.TrueForAll(matrix, Complex.IsFinite)
            ? Kraus.Unitary(places, matrix)
            : throw json.Error(instruction, "these angles are too large");
    }

    private Effect ReadMatrices(JsonElement parameters, int[] places, string name)
    {
        if (places.Length > Limit.KrausQubits.Most)
            throw Limit.KrausQubits.Exceeded("this matrix", json.PositionOf(parameters).Place);
        Complex[][] operators = json.List(parameters, matrix => ReadMatrix(matrix, places.Length));
        if (operators.Length == 0 || (name == "unitary" && operators.Length > 1))
            throw json.Error(parameters, $"this needs {(name == "unitary" ? "one matrix" : "at least one matrix")}");
        double defect = Kraus.Defect(operators);
        return defect <= Kraus.LargestDefect
            ? Kraus.Of([.. Enumerable.Reverse(places)], operators)
            : throw json.Error(parameters, name == "unitary" ? "this matrix is not unitary" : Kraus.LosesTrace(defect));
    }

    private Complex[] ReadMatrix(JsonElement matrix, int qubits)
    {
        int side = 1 << qubits;
        Complex[][] rows = json.List(matrix, row => json.List(row, Entry));
        return rows.Length == side && Array.TrueForAll(rows, row => row.Length == side)
            ? [.. rows.SelectMany(row => row)]
            : throw json.Error(
                matrix, $"the size is wrong: on {qubits} qubit{(qubits == 1 ? "" : "s")} a matrix is {side} by {side}");
    }

    private Complex Entry(JsonElement entry) => entry.ValueKind != JsonValueKind.Array ? json.Number(entry)
        : json.List(entry, json.Number) is [double real, double imaginary] ? new Complex(real, imaginary)
        : throw json.Error(entry, "a complex number is [real, imaginary]");
}
