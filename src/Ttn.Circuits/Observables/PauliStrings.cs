using System.Text;
using Ttn.Circuits.Model;

namespace Ttn.Circuits.Observables;

/// <summary>The distinct Pauli strings of some observables, the identity left out.</summary>
internal sealed class PauliStrings
{
    private readonly IReadOnlyList<PauliSum> sums;

    /// <summary>For each term of each sum, its place among the distinct strings, or -1 for the identity.</summary>
    private readonly List<int> places = [];

    public PauliStrings(IReadOnlyList<PauliSum> sums)
    {
        this.sums = sums;
        var seen = new Dictionary<string, int> { [""] = -1 };
        var key = new StringBuilder();
        foreach (PauliTerm term in sums.SelectMany(sum => sum.Terms))
        {
            key.Clear();
            foreach ((int qubit, Pauli pauli) in term.Factors)
                key.Append("XYZ"[(int)pauli]).Append(qubit);
            if (seen.TryAdd(key.ToString(), Distinct.Count))
                Distinct.Add(term.Factors);
            places.Add(seen[key.ToString()]);
        }
    }

    public List<(int Qubit, Pauli Pauli)[]> Distinct { get; } = [];

    public int SumCount => sums.Count;

    public bool NameIdleQubits => sums.Any(sum => sum.NamesIdleQubits);

    /// <summary>The value of each observable, from the value of each distinct string and that of the identity.</summary>
    public double[] Combine(double[] values, double identity = 1) =>
        Sums((coefficient, place) => coefficient * (place >= 0 ? values[place] : identity));

    /// <summary>The most that each observable can be off, if each distinct string is off by at most so much.</summary>
    public double[] CombineSizes(double[] errors) =>
        Sums((coefficient, place) => place >= 0 ? Math.Abs(coefficient) * errors[place] : 0);

    private double[] Sums(Func<double, int, double> share)
    {
        double[] totals = new double[sums.Count];
        for (int sum = 0, next = 0; sum < sums.Count; sum++)
        {
            foreach (PauliTerm term in sums[sum].Terms)
                totals[sum] += share(term.Coefficient, places[next++]);
        }

        return totals;
    }
}
