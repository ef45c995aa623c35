using Ttn.Jobs.Results;

namespace Ttn;

/// <summary>The entanglement across one edge of the tree: between some qubits and all the others.</summary>
public sealed class EdgeEntanglement
{
    private readonly EdgeEntropy edge;

    internal EdgeEntanglement(EdgeEntropy edge) => this.edge = edge;

    /// <summary>The qubits on one side, rising.</summary>
    public IReadOnlyList<int> Qubits => edge.Qubits;

    /// <summary>The von Neumann entropy, in bits.</summary>
    public double Entropy => edge.Entropy;

    /// <summary>Falling; their squares add up to 1.</summary>
    public IReadOnlyList<double> SchmidtValues => edge.SchmidtValues;
}
