using System.Text.Json;
using Ttn.Numerics.Tensors;

namespace Ttn.Benchmarks;

/// <summary>One run: its wall time, its peak resident memory, and either its JSON result or why it has none.</summary>
internal sealed record Measurement(double Seconds, double Megabytes, JsonElement Result, string? Failure)
{
    public double Fidelity => Result.GetProperty("fidelity").GetDouble();

    /// <summary>Three times the largest state, plus 200 MB.</summary>
    public double AllowedMegabytes => 3 * Result.GetProperty("peak_entries").GetDouble() * Tensor.EntryBytes / 1e6 + 200;

    public double SecondsOf(string phase) => Result.GetProperty("seconds").GetProperty(phase).GetDouble();
}
