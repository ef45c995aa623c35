using Ttn.Circuits.Observables;
using Ttn.Circuits.OpenQasm.Values;
using Ttn.Jobs.Requests;
using Ttn.Jobs.Results;

namespace Ttn.Jobs.Accuracy;

/// <summary>The value of a Pauli string, and what is known of its error from cutting.</summary>
/// <param name="Value">In the state that was computed.</param>
/// <param name="Change">How much it differs in a second run; 0 without one.</param>
/// <param name="Doubt">The error that the fidelity suggests beyond that.</param>
internal readonly record struct StringEstimate(double Value, double Change, double Doubt);

/// <summary>What a run says about its own accuracy, and about some Pauli strings.</summary>
/// <param name="Kept">The product of the weights kept at all cuts.</param>
/// <param name="Measured">The fidelity, if a second run has measured it.</param>
/// <param name="Strings">One for each string that was read.</param>
internal sealed record Estimates(double Kept, double? Measured, StringEstimate[] Strings)
{
    /// <summary>The share of the infidelity that covers an error where the change happens to be small.</summary>
    private const double ShareOfInfidelity = 0.1;

    private const string Rough = "At so low a fidelity the observables' errors are only a rough guide, and may be too small.";

    public double Fidelity => Measured ?? Kept;

    /// <summary>With no second state to ask, a value may be off by about the distance to the exact state.</summary>
    public static Estimates Alone(double loss, double[] values, double? measured = null)
    {
        double distance = Math.Sqrt(Math.Min(1, 1 - measured ?? loss));
        return new(Math.Exp(-loss), measured, Array.ConvertAll(values, value => new StringEstimate(value, 0, distance)));
    }

    public static Estimates Compared(double loss, double measured, double[] values, IEnumerable<double> changes) => new(
        Math.Exp(-loss),
        measured,
        [.. values.Zip(changes, (value, change) => new StringEstimate(value, change, ShareOfInfidelity * (1 - measured)))]);

    /// <summary>The result with the fidelities, the observables and their errors.</summary>
    /// <param name="result">Has the other outputs.</param>
    /// <param name="questions">Those whose strings were read.</param>
    /// <param name="ofShots">Each observable's standard error, if it is a mean over shots.</param>
    public Result AddTo(Result result, Questions questions, double[]? ofShots = null)
    {
        PauliStrings sums = questions.Strings;
        double[] changes = sums.Combine(Array.ConvertAll(Strings, one => one.Change), identity: 0);
        double[] doubts = sums.CombineSizes(Array.ConvertAll(Strings, one => one.Doubt));
        IEnumerable<double> errors = changes.Select((change, i) => double.Hypot(Math.Abs(change) + doubts[i], ofShots?[i] ?? 0));
        return result with
        {
            Fidelity = Fidelity,
            FidelityKept = Kept,
            Observables = questions.ByObservable(sums.Combine(Array.ConvertAll(Strings, one => one.Value))),
            ObservableErrors = questions.ByObservable(errors),
            Notes = Fidelity < Comparison.Reliable && Strings.Length > 0 ? [.. result.Notes, Rough] : result.Notes,
        };
    }
}
