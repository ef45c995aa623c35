using Ttn.Circuits.Model;
using Ttn.Engine.Origins;
using Ttn.Jobs.Requests;
using Ttn.Jobs.Results;

namespace Ttn.Jobs.Accuracy;

/// <summary>
/// The value of a sum of Pauli strings, and what is known of its error. Those of its parts add up.
/// </summary>
/// <param name="Value">In the state that was computed.</param>
/// <param name="Change">How much it differs in a second run; 0 without one.</param>
/// <param name="Doubt">The error that the fidelity suggests beyond that.</param>
/// <param name="Variance">The square of its standard error, if it is a mean over shots.</param>
internal readonly record struct Estimate(double Value, double Change, double Doubt, double Variance = 0)
{
    public static Estimate operator +(Estimate a, Estimate b) =>
        new(a.Value + b.Value, a.Change + b.Change, a.Doubt + b.Doubt, a.Variance + b.Variance);
}

/// <summary>What a run says about its own accuracy, and about some sums of Pauli strings.</summary>
/// <param name="Kept">The product of the weights kept at all cuts.</param>
/// <param name="Measured">The fidelity, if a second run has measured it.</param>
/// <param name="Sums">One for each sum that was read.</param>
internal sealed record Estimates(double Kept, double? Measured, Estimate[] Sums)
{
    /// <summary>The share of the infidelity that covers an error where the change happens to be small.</summary>
    private const double ShareOfInfidelity = 0.1;

    private const string Rough = "At so low a fidelity the observables' errors are only a rough guide, and may be too small.";

    public double Fidelity => Measured ?? Kept;

    /// <summary>With no second state to ask, a value may be off by about the distance to the exact state.</summary>
    public static Estimates Alone(double loss, IReadOnlyList<PauliSum> sums, double[] values, double? measured = null)
    {
        double distance = Math.Sqrt(Math.Clamp(1 - measured ?? loss, 0, 1));
        return new(Math.Exp(-loss), measured, [.. values.Zip(sums, (value, sum) => new Estimate(value, 0, distance * sum.Size))]);
    }

    public static Estimates Compared(
        double loss, double measured, IReadOnlyList<PauliSum> sums, double[] values, IEnumerable<double> changes) => new(
        Math.Exp(-loss),
        measured,
        [.. changes.Select((change, i) => new Estimate(values[i], change, ShareOfInfidelity * (1 - measured) * sums[i].Size))]);

    public static double FidelityOf(Origin origin) => origin.Measured ?? Math.Exp(-origin.Loss);

    /// <summary>
    /// Adds what the state that the run started from had lost already. No run can compare the two errors, so they are taken to
    /// point the same way, as they do in time evolution: the roots of the losses add up.
    /// </summary>
    public Estimates After(Origin? origin, IReadOnlyList<PauliSum> sums)
    {
        if (origin is null)
            return this;
        double earlier = FidelityOf(origin), root = Math.Sqrt(-Math.Log(earlier)) + Math.Sqrt(Math.Max(0, -Math.Log(Fidelity)));
        return new(
            Kept * Math.Exp(-origin.Loss),
            (Measured ?? origin.Measured) is null ? null : Math.Exp(-root * root),
            [.. Sums.Zip(Alone(origin.Loss, sums, new double[sums.Count], origin.Measured).Sums, (own, older) => own + older)]);
    }

    /// <summary>The result with the fidelities, the observables and their errors.</summary>
    public Result AddTo(Result result, Questions questions) => result with
    {
        Fidelity = Fidelity,
        FidelityKept = Kept,
        Observables = questions.ByObservable(Sums.Select(sum => sum.Value)),
        ObservableErrors = questions.ByObservable(
            Sums.Select(sum => double.Hypot(Math.Abs(sum.Change) + sum.Doubt, Math.Sqrt(sum.Variance)))),
        Notes = Fidelity < Comparison.Reliable && Sums.Length > 0 ? [.. result.Notes, Rough] : result.Notes,
    };
}
