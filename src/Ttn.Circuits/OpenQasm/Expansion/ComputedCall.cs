using Ttn.Circuits.Channels;
using Ttn.Circuits.Model;
using Ttn.Circuits.OpenQasm.Values;
using Ttn.Circuits.Text;

namespace Ttn.Circuits.OpenQasm.Expansion;

/// <summary>A call whose angles only a shot knows. Its errors do not depend on those, so they stand between its gates.</summary>
internal static class ComputedCall
{
    private static readonly double[] TrialAngles = [1, 0.3, 2];

    private static readonly EqualityComparer<Noise> Alike =
        EqualityComparer<Noise>.Create((a, b) => a!.Channel == b!.Channel && a.Qubits.SequenceEqual(b.Qubits));

    /// <param name="expand">Expands the call, given a way to know its open values.</param>
    /// <param name="qubits">All that it may touch.</param>
    /// <param name="reads">The bits that its angles depend on.</param>
    /// <param name="at">Where it is written.</param>
    /// <param name="noise">The model, if there is one.</param>
    /// <param name="output">Takes the instructions.</param>
    public static void Add(
        Action<Func<Value, Value>, GateSink> expand, int[] qubits, int[] reads, Position at, NoiseSites? noise, GateSink output)
    {
        // A trial also shows now what the shots would show too late for a note: whether the phase of U matters.
        Noise[] errors = [];
        foreach (double angle in TrialAngles)
        {
            try
            {
                var trial = new GateSink(1, noise);
                expand(_ => new Value(angle), trial);
                errors = [.. trial.Made.OfType<Noise>()];
                break;
            }
            catch (InputException)
            {
                // No shot need have this angle.
            }
        }

        foreach (int stretch in Enumerable.Range(0, errors.Length + 1))
        {
            output.Add(new ComputedGates(bits => GatesAfter(stretch, bits), qubits, reads, at.Place));
            if (stretch < errors.Length)
                output.Add(errors[stretch]);
        }

        Gate[] GatesAfter(int errorsBefore, ClassicalBits bits)
        {
            var sink = new GateSink(1, noise is null ? null : new NoiseSites(noise.Rules));
            expand(value => value.In(bits), sink);
            if (!sink.Made.OfType<Noise>().SequenceEqual(errors, Alike))
                throw at.Error("under noise, measured values cannot decide which gates a call consists of", "use 'if' or a loop");
            int passed = 0;
            return [.. sink.Made.Where(made => (passed += made is Noise ? 1 : 0) == errorsBefore).OfType<Gate>()];
        }
    }
}
