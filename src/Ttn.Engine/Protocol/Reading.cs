namespace Ttn.Engine.Protocol;

/// <summary>What a step has read from the state.</summary>
internal abstract record Reading;

internal sealed record Expectation(double Value) : Reading;

/// <summary>The squared Schmidt values of an edge, or the weights of some qubits' outcomes.</summary>
internal sealed record Weights(double[] Values) : Reading;

/// <summary>Complex numbers, each to be multiplied by 2^<paramref name="Exponent"/>.</summary>
internal sealed record Entries(Complex[] Values, int Exponent = 0) : Reading;

/// <summary>The node has written itself: the length of its record, the checksum of its entries, and the time it took.</summary>
internal sealed record Saved(long Length, ulong Checksum, double Seconds) : Reading;

/// <summary>The node could not write itself, and is unharmed.</summary>
internal sealed record NotSaved(string Reason) : Reading;
