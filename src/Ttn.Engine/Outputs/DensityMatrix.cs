using Ttn.Circuits.Gates;
using Ttn.Circuits.Model;
using Ttn.Circuits.Passes;
using Ttn.Engine.Nodes;
using Ttn.Engine.Protocol;
using Ttn.Engine.Runs;
using Ttn.Numerics.Kernels;
using Ttn.Planning.Steps;
using Ttn.Planning.Trees;

namespace Ttn.Engine.Outputs;

/// <summary>Reads a density matrix that one node holds, as <see cref="Doubling"/> lays it out.</summary>
internal sealed class DensityMatrix(TreeState state)
{
    private readonly int qubits = state.Tree.QubitCount / 2;

    /// <summary>tr(Pρ) = Σ ρ[c, c ^ flip] · i^|flip and sign| · (-1)^|c and sign|, since Y = iXZ.</summary>
    public async Task<double[]> ExpectationsAsync(IReadOnlyList<PauliSum> sums)
    {
        static long Mask(PauliTerm term, Pauli without) =>
            term.Factors.Sum(factor => factor.Pauli == without ? 0 : 1L << factor.Qubit);
        ILookup<long, (int Sum, PauliTerm Term)> byFlip = sums.SelectMany((sum, index) => sum.Terms.Select(term => (index, term)))
            .ToLookup(use => Mask(use.term, Pauli.Z));
        double[] values = new double[sums.Count];
        await ReadStripesAsync(byFlip.Select(alike => alike.Key), (flip, stripe) =>
        {
            foreach ((int sum, PauliTerm term) in byFlip[flip])
            {
                (long sign, Complex trace) = (Mask(term, Pauli.X), 0);
                for (int row = 0; row < stripe.Length; row++)
                    trace += Bits.Count(row & sign) % 2 == 0 ? stripe[row] : -stripe[row];
                values[sum] += term.Coefficient * (trace * NodeReadings.PowersOfI[Bits.Count(flip & sign) % 4]).Real;
            }
        });
        return values;
    }

    /// <summary>The probability of each basis state.</summary>
    public async Task<double[]> DiagonalAsync()
    {
        double[] diagonal = [];
        await ReadStripesAsync([0], (_, stripe) => diagonal = Array.ConvertAll(stripe, entry => Math.Max(0, entry.Real)));
        return diagonal;
    }

    /// <summary>Draws the first so many shots after these gates, which change the state for good.</summary>
    public async Task DrawAsync(IEnumerable<Gate> turns, long seed, int count, Action<Outcomes> take)
    {
        const int Batch = 4096;
        Apply(turns.SelectMany(turn => Doubling.OnBoth(turn, qubits)));
        double total = 0;
        double[] below = Array.ConvertAll(await DiagonalAsync(), chance => total += chance);
        for (long first = 0; first < count; first += Batch)
        {
            var outcomes = new Outcomes(state.Tree, first, (int)Math.Min(Batch, count - first));
            long[] drawn = outcomes.ByNode[Tree.Root] = new long[outcomes.Count];
            for (int shot = 0; shot < drawn.Length; shot++)
            {
                // Of equal sums the first counts, since the later ones have no chance.
                double wanted = (1 - KeyedRandom.Uniform(seed, Tree.Root, first + shot, 0)) * total;
                drawn[shot] = ~below.AsSpan().BinarySearch(new Reaching(wanted));
            }

            take(outcomes);
        }
    }

    /// <summary>Gives ρ[c, c ^ flip] for all c. A CX from each row qubit to its column qubit makes that a stretch.</summary>
    private async Task ReadStripesAsync(IEnumerable<long> flips, Action<long, Complex[]> take)
    {
        Gate[] shear = [.. Enumerable.Range(0, qubits).Select(row => new Gate([qubits + row], Matrices.X, [new Control(row)]))];
        Apply(shear);
        foreach (long flip in flips)
        {
            await state.AddAsync<Entries>(
                Step.At(Tree.Root, new ReadEntries(flip << qubits, 1 << qubits)), read => take(flip, read.Values));
        }

        Apply(shear);
        await state.FlushAsync();
    }

    private void Apply(IEnumerable<Operation> gates)
    {
        foreach (Step step in gates.SelectMany(gate => Scheduler.Steps(state.Tree, gate)))
            state.Add(step);
    }

    /// <summary>Lies just before the first sum that is at least the given one.</summary>
    private readonly struct Reaching(double wanted) : IComparable<double>
    {
        public int CompareTo(double other) => other >= wanted ? -1 : 1;
    }
}
