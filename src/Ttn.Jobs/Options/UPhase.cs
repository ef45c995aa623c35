using System.Text.Json;
using Ttn.Jobs.Fields;

namespace Ttn;

/// <summary>The two readings of OpenQASM 3's <c>U(θ, φ, λ)</c>.</summary>
public enum UPhase
{
    /// <summary>As Qiskit and Braket write it: the top left entry is cos(θ/2).</summary>
    Qiskit,

    /// <summary>As the specification defines it: exp(iθ/2) times that.</summary>
    Specification,
}

/// <summary>A <see cref="UPhase"/> in a job's JSON and on the command line.</summary>
internal sealed class UPhaseField : Field<UPhase?>
{
    public static UPhase? Named(string? name) => name switch
    {
        "qiskit" => UPhase.Qiskit,
        "specification" => UPhase.Specification,
        _ => null,
    };

    public override UPhase? Read(JsonElement json) =>
        Named(json.ValueKind == JsonValueKind.String ? json.GetString() : null)
            ?? throw new FieldException("\"qiskit\" or \"specification\"");

    public override void Write(Utf8JsonWriter writer, UPhase? value, JsonSerializerOptions options) =>
        writer.WriteStringValue($"{value}".ToLowerInvariant());
}
