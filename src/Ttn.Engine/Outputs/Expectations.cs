using Ttn.Circuits.Model;
using Ttn.Engine.Protocol;
using Ttn.Engine.Runs;
using Ttn.Planning.Steps;
using Ttn.Planning.Sums;

namespace Ttn.Engine.Outputs;

/// <summary>Expectation values of sums of Pauli strings. Each is one upward pass over the nodes between its qubits.</summary>
internal static class Expectations
{
    /// <summary>A sum is read in halves if the operators on one edge would have more entries (128 MB).</summary>
    private const long MostMessageEntries = 1 << 23;

    /// <summary>
    /// Or more than one for so many bytes of the budget, since several messages and their products live at once.
    /// </summary>
    private const long BudgetPerEntry = 256;

    /// <summary>Messages up to this share of the largest may wait for their receivers.</summary>
    private const long SmallMessage = 32;

    public static async Task<double[]> ReadAsync(TreeState state, IReadOnlyList<PauliSum> sums)
    {
        double[] values = new double[sums.Count];
        for (int i = 0; i < values.Length; i++)
        {
            int index = i;
            values[i] = sums[i].Terms.Where(term => term.Factors.Length == 0).Sum(term => term.Coefficient);
            PauliTerm[] onWires = [.. sums[i].Terms.Where(term => term.Factors.Length > 0).Select(term =>
                term with { Factors = Array.ConvertAll(term.Factors, factor => (state.WireOf[factor.Qubit], factor.Pauli)) })];
            if (onWires.Length > 0)
                await AddAsync(state, onWires, value => values[index] += value);
        }

        await state.FlushAsync();
        return values;
    }

    private static async ValueTask AddAsync(TreeState state, PauliTerm[] terms, Action<double> add)
    {
        Step step = SumNetwork.StepOf(state.Tree, terms);
        int most = 0;
        long largest = 0;
        foreach ((int node, NodeTask task) in step.Parts)
        {
            (int operators, long bond) = (((SumPart)task).UpCount, state.Ledger[node].Bond);
            if (operators * bond * bond > largest)
                (most, largest) = (operators, operators * bond * bond);
        }

        long allowed = Math.Min(MostMessageEntries, state.Link.LeastBudget / BudgetPerEntry);
        if (largest > allowed && most > 4)
        {
            // Terms on the same qubits share the most, so they stay together.
            PauliTerm[] sorted = [.. terms.OrderBy(term => term.Factors.Min(factor => state.Tree.NodeOf(factor.Qubit)))];
            await AddAsync(state, sorted[..(terms.Length / 2)], add);
            await AddAsync(state, sorted[(terms.Length / 2)..], add);
            return;
        }

        await state.AddAsync<Expectation>(step, read => add(read.Value));
        if (largest > allowed / SmallMessage && most > 1)
            await state.FlushAsync();
    }
}
