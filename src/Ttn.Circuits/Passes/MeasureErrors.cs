using Ttn.Circuits.Model;

namespace Ttn.Circuits.Passes;

/// <summary>
/// Spells out the errors of the measurements that are not final: channels before each, and a misreading after it.
/// </summary>
internal static class MeasureErrors
{
    public static Circuit Unfold(Circuit circuit) => circuit.MeasureErrors.Count == 0 ? circuit : circuit with
    {
        Instructions = circuit.Instructions.Rewritten((at, made) =>
        {
            if (circuit.Instructions[at] is not Measure measure
                || !circuit.MeasureErrors.TryGetValue(measure.Qubit, out MeasureError? error))
            {
                made.Add(circuit.Instructions[at]);
                return;
            }

            made.AddRange(error.Before.Select(channel => new Noise(channel, [measure.Qubit])));
            made.Add(measure);
            if (error.After != default)
                made.Add(new Misread(measure.Bit, error.After));
        }),
    };
}
