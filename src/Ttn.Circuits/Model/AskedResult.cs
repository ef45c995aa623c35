using Ttn.Circuits.Text;

namespace Ttn.Circuits.Model;

/// <summary>An output that a program asks for itself, as Braket's do with a pragma.</summary>
internal abstract record AskedResult;

/// <summary>The expectation of an observable, under the name that it was written with.</summary>
internal sealed record AskedExpectation(string Name, PauliSum Observable) : AskedResult;

/// <summary>The amplitude of a bit string, in which qubit 0 is rightmost.</summary>
internal sealed record AskedAmplitude(string Bits) : AskedResult;

/// <summary>The reduced density matrix of some qubits, least significant first.</summary>
internal sealed record AskedDensity(IReadOnlyList<int> Qubits) : AskedResult;

/// <summary>The probabilities of some qubits' outcomes, least significant first.</summary>
internal sealed record AskedProbabilities(IReadOnlyList<int> Qubits) : AskedResult;

internal sealed record AskedStateVector(SourcePlace Place) : AskedResult;
