using Ttn.Circuits.Model;
using Ttn.Circuits.Simplification;
using Ttn.Reference;

namespace Ttn.Circuits.Tests.Simplification;

public sealed class SimplifierTests
{
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Random_circuits_keep_their_unitary_and_its_phase(bool renameSwaps)
    {
        for (int seed = 0; seed < 350; seed++)
            Checked(1 + seed % 7, RandomCircuits.Gates(new Random(seed), 1 + seed % 7, 60), renameSwaps);
    }

    /// <summary>The simplified circuit, once it is seen to do what the gates do.</summary>
    private static SimplifiedCircuit Checked(int qubits, Gate[] gates, bool renameSwaps = true)
    {
        SimplifiedCircuit circuit = Simplifier.Simplify(qubits, gates, renameSwaps);
        Complex[] start = RandomCircuits.State(new Random(0), qubits);
        DenseState expected = new(start), actual = new(start);
        foreach (Gate gate in gates)
            expected.Apply(gate);
        foreach (Operation operation in circuit.Operations)
        {
            Assert.Distinct(operation.Qubits);
            actual.Apply(operation);
        }

        Complex[] byQubit = [.. Enumerable.Range(0, start.Length).Select(index =>
            actual.Amplitudes[circuit.WireOf.Select((wire, qubit) => (index >> qubit & 1) << wire).Sum()])];
        Assert.InRange(expected.Distance(byQubit), 0, 1e-13);
        return circuit;
    }
}
