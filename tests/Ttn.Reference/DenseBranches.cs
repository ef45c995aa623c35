using Ttn.Circuits.Model;

namespace Ttn.Reference;

/// <summary>One way through a dynamic circuit: how likely it is, the classical bits it leaves, and its final state.</summary>
internal sealed record DenseBranch(double Probability, ClassicalBits Bits, DenseState State);

/// <summary>Runs a circuit exactly as written, following both outcomes of every measurement and reset.</summary>
internal static class DenseBranches
{
    /// <summary>All branches but those less likely than 1e-12.</summary>
    public static List<DenseBranch> Of(Circuit circuit)
    {
        List<DenseBranch> ends = [];
        var open = new Stack<(int At, DenseBranch Branch)>(
            [(0, new DenseBranch(1, new ClassicalBits(circuit.BitCount), new DenseState(circuit.QubitCount)))]);
        while (open.TryPop(out (int At, DenseBranch Branch) next))
        {
            (int at, DenseBranch branch) = next;
            switch (at < circuit.Instructions.Count ? circuit.Instructions[at] : null)
            {
                case null:
                    ends.Add(branch);
                    continue;
                case Gate gate:
                    branch.State.Apply(gate);
                    break;
                case ComputedGates computed:
                    computed.Gates(branch.Bits).ToList().ForEach(branch.State.Apply);
                    break;
                case Compute compute:
                    compute.Apply(branch.Bits);
                    break;
                case Jump jump:
                    at = jump.Condition(branch.Bits) ? jump.Target - 1 : at;
                    break;
                case var collapse:
                    foreach (DenseBranch outcome in Outcomes(branch, collapse))
                        open.Push((at + 1, outcome));
                    continue;
            }

            open.Push((at + 1, branch));
        }

        return ends;
    }

    /// <summary>The probability of each key of the counts.</summary>
    public static Dictionary<string, double> Distribution(Circuit circuit) => Of(circuit)
        .GroupBy(branch => string.Join(' ', circuit.Registers.Reverse().Select(register =>
            string.Concat(
                Enumerable.Range(register.Start, register.Size).Reverse().Select(bit => branch.Bits[bit] ? '1' : '0')))))
        .ToDictionary(alike => alike.Key, alike => alike.Sum(branch => branch.Probability));

    private static IEnumerable<DenseBranch> Outcomes(DenseBranch branch, Instruction collapse)
    {
        int qubit = (collapse as Measure)?.Qubit ?? ((Reset)collapse).Qubit;
        for (int outcome = 0; outcome < 2; outcome++)
        {
            Complex[] kept =
                [.. branch.State.Amplitudes.Select((amplitude, index) => (index >> qubit & 1) == outcome ? amplitude : 0)];
            double weight = kept.Sum(amplitude => amplitude.Magnitude * amplitude.Magnitude);
            if (weight * branch.Probability < 1e-12)
                continue;
            var result = new DenseBranch(
                weight * branch.Probability, branch.Bits.Clone(), new DenseState([.. kept.Select(x => x / Math.Sqrt(weight))]));
            if (collapse is Measure measure)
                result.Bits[measure.Bit] = outcome == 1;
            else if (outcome == 1)
                result.State.Apply(Standard.Of(Pauli.X, qubit));
            yield return result;
        }
    }
}
