using Ttn.Circuits.Channels;
using Ttn.Circuits.Gates;
using Ttn.Circuits.Model;
using Ttn.Engine.Outputs;
using Ttn.Engine.Runs;
using Ttn.Planning.Steps;

namespace Ttn.Engine.Branches;

/// <summary>
/// Which of an effect's Kraus operators acts on these qubits. Weak noise seldom needs a reading: the first is applied unseen, and
/// the form that it strains is restored later, for many at once.
/// </summary>
internal sealed class KrausChoice(Run run, Effect effect, int[] qubits) : Choice
{
    private double[]? odds;

    public override double MostUnusual => effect.MostUnusual;

    public override async ValueTask<double[]> OddsAsync()
    {
        Complex[][] density;
        run.Relax();
        do
            density = await Densities.ReadAsync(run.State, [.. Enumerable.Reverse(qubits)]);
        while (await run.CanonicalizeAsync(Drift));
        double[] chances = Array.ConvertAll(effect.Operators, kraus => Kraus.Chance(kraus, density));
        double total = chances.Sum();
        return odds = Array.ConvertAll(chances, chance => chance / total);
    }

    public override void Take(Branch branch, int value)
    {
        Complex[] kraus = effect.Operators[value];
        run.Add(Scheduler.Steps(
            run.State.Tree, new Gate(qubits, odds is null ? kraus : SmallMatrix.Scaled(kraus, 1 / Math.Sqrt(odds[value])))));
        run.Strain(effect.Strains[value]);
    }
}
