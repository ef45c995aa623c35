using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Ttn.Circuits.Gates;
using Ttn.Circuits.Model;
using static Ttn.Circuits.Gates.SmallMatrix;

namespace Ttn.Circuits.Channels;

/// <summary>Channels as matrices that act on a density matrix, whose row is the more significant half of an index.</summary>
internal static class Superoperators
{
    public const int MostQubits = 3;

    private static readonly ConditionalWeakTable<QuantumChannel, Complex[]> Known = [];

    public static Complex[] Of(QuantumChannel channel) => Known.GetValue(channel, Multiply);

    /// <summary>The errors of measuring a qubit that goes through these channels first.</summary>
    public static MeasureError OfMeasuring(QuantumChannel[] before, Misreading after)
    {
        // The observable whose value is the chance of reading 1. That of reading 0 commutes with it, so one basis serves both.
        Complex[] whole = before.Aggregate(Identity4, (sum, channel) => Product(Of(channel), sum));
        Complex[] one = [.. Enumerable.Range(0, 4).Select(i =>
            Complex.Conjugate(after.OfZero * whole[i] + (1 - after.OfOne) * whole[12 + i]))];
        Complex[]? turn = null;
        if (!IsNegligible(one[1]))
        {
            (double sine, double cosine) = Math.SinCos(Math.Atan2(2 * one[1].Magnitude, (one[0] - one[3]).Real) / 2);
            Complex phase = one[1] / one[1].Magnitude;
            turn = [cosine, sine * phase, -sine, cosine * phase];
            one = Product(turn, Product(one, Unitaries.Adjoint(turn)));
        }

        return new MeasureError(before, after, turn, new(Math.Clamp(one[0].Real, 0, 1), Math.Clamp(1 - one[3].Real, 0, 1)));
    }

    public static Complex[] Conjugate(Complex[] matrix) => Array.ConvertAll(matrix, Complex.Conjugate);

    private static Complex[] Multiply(QuantumChannel channel)
    {
        int[] places = [.. Enumerable.Range(0, channel.Width)];
        Complex[] Doubled(Complex[] kraus) => Kronecker(kraus, Conjugate(kraus));
        Complex[] OfEffect(Effect effect) =>
            Kraus.Sum(effect.Operators.Select(kraus => Doubled(Unitaries.Of([new Gate(effect.Places, kraus)], places))));

        // A device's channel has a hundred cases, which are made of a few effects.
        Dictionary<(Complex[], string), Complex[]> known = [];
        Complex[] Once(Effect effect) => CollectionsMarshal.GetValueRefOrAddDefault(
            known, (effect.Operators[0], string.Join(',', effect.Places)), out _) ??= OfEffect(effect);
        Complex[] identity = Doubled(Unitaries.Of([], places));
        return Cleaned(Kraus.Sum(channel.Cases.Select(one =>
            one.Effects.Aggregate(Scaled(identity, one.Chance), (sum, effect) => Product(Once(effect), sum)))));
    }
}
