using Ttn.Circuits.Model;

namespace Ttn.Circuits.Observables;

/// <summary>The distinct Pauli strings of some observables in the order of first mention, the identity left out.</summary>
internal sealed class PauliStrings
{
    public PauliStrings(IReadOnlyList<PauliSum> sums)
    {
        var places = new Dictionary<(int Qubit, Pauli Pauli)[], int>(EqualityComparer<(int, Pauli)[]>.Create(
            (a, b) => a.AsSpan().SequenceEqual(b),
            factors => factors.Aggregate(0, (hash, one) => hash * 31 + 3 * one.Item1 + (int)one.Item2)));
        Constants = new double[sums.Count];
        for (int sum = 0; sum < sums.Count; sum++)
        {
            foreach ((double coefficient, (int Qubit, Pauli Pauli)[] factors) in sums[sum].Terms)
            {
                if (factors.Length == 0)
                {
                    Constants[sum] += coefficient;
                    continue;
                }

                if (places.TryAdd(factors, Distinct.Count))
                {
                    Distinct.Add(factors);
                    Uses.Add([]);
                }

                Uses[places[factors]].Add((sum, coefficient));
            }
        }
    }

    public List<(int Qubit, Pauli Pauli)[]> Distinct { get; } = [];

    /// <summary>For each string, the observables that have it, and its coefficient there.</summary>
    public List<List<(int Sum, double Coefficient)>> Uses { get; } = [];

    /// <summary>Each observable's multiple of the identity.</summary>
    public double[] Constants { get; }

    /// <summary>Each observable, from the value of each distinct string and that of the identity.</summary>
    public double[] Combine(double[] values, double identity = 1)
    {
        double[] totals = Array.ConvertAll(Constants, constant => constant * identity);
        for (int index = 0; index < values.Length; index++)
            Uses[index].ForEach(use => totals[use.Sum] += use.Coefficient * values[index]);
        return totals;
    }
}
