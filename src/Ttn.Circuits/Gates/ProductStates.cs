using System.Numerics;
using static Ttn.Circuits.Gates.SmallMatrix;

namespace Ttn.Circuits.Gates;

/// <summary>
/// Unentangled states of a few qubits, each as a list of one-qubit states. The first qubit is the most significant.
/// </summary>
internal static class ProductStates
{
    /// <summary>The state vector that a matrix makes of the product.</summary>
    public static Complex[] Applied(Complex[] matrix, Complex[][] factors)
    {
        Complex[] before = VectorOf(factors), after = new Complex[before.Length];
        for (int i = 0; i < matrix.Length; i++)
            after[i / before.Length] += matrix[i] * before[i % before.Length];
        return after;
    }

    /// <summary>
    /// The factors that a state vector has if it is a product, each of norm 1. They are read at its largest entry.
    /// </summary>
    public static Complex[][] NearestFactors(Complex[] state)
    {
        var factors = new Complex[BitOperations.Log2((uint)state.Length)][];
        for (int i = 0, largest = Largest(state), bit = state.Length / 2; i < factors.Length; i++, bit /= 2)
        {
            (Complex zero, Complex one) = (state[largest & ~bit], state[largest | bit]);
            factors[i] = Scaled([zero, one], 1 / Math.Sqrt(Weight(zero) + Weight(one)));
        }

        return factors;
    }

    /// <summary>The number by which a state vector is a multiple of the product; null if it is no multiple of it.</summary>
    public static Complex? FactorBetween(Complex[][] factors, Complex[] state)
    {
        Complex[] product = VectorOf(factors);
        int largest = Largest(product);
        Complex factor = state[largest] / product[largest];
        return state.Zip(product).All(pair => IsNegligible(pair.First - factor * pair.Second)) ? factor : null;
    }

    private static Complex[] VectorOf(Complex[][] factors) =>
        factors.Aggregate((vector, next) => [.. vector.SelectMany(entry => Scaled(next, entry))]);
}
