using Ttn.Circuits.Model;

namespace Ttn.Circuits.Cliffords;

/// <summary>A term of an observable on the tree's wires, and the slot of its sign if shots differ in that.</summary>
internal sealed record FramedTerm(PauliTerm Term, int? Slot);

/// <summary>A circuit behind a Clifford frame, for one kind of output.</summary>
/// <param name="Circuit">What the tree does. It has the registers of the whole, but measures nothing into them.</param>
/// <param name="Signs">What each shot does. It has a step for each choice of the tree, and then for each sampled wire.</param>
/// <param name="Sampled">The wires whose last outcomes are drawn from the final state.</param>
/// <param name="Terms">Of each observable, without those that are 0.</param>
/// <param name="QubitOfWire">The qubit in whose place each wire first stood.</param>
/// <param name="IsStacked">Whether it is so narrow that one node takes many shots' states through it at once.</param>
internal sealed record FramedCircuit(
    Circuit Circuit, SignProgram Signs, int[] Sampled, FramedTerm[][] Terms, int[] QubitOfWire, bool IsStacked)
{
    /// <summary>The measurements and resets before the end whose outcomes are open.</summary>
    public int Forks { get; init; }

    /// <summary>The places at which the tree's states may part.</summary>
    public int Choices { get; } = Circuit.Instructions.Count(one => one is not Operation);

    /// <summary>Whether the observables are the same in all shots.</summary>
    public bool IsCertain => !Circuit.IsDynamic && Terms.All(sum => sum.All(term => term.Slot is null));

    /// <summary>The observables on the tree, for a shot that flips no sign.</summary>
    public PauliSum[] Sums => Array.ConvertAll(Terms, sum => new PauliSum(Array.ConvertAll(sum, term => term.Term)));

    /// <summary>Like <see cref="PauliSum.Size"/>, with the constants whose signs vary.</summary>
    public double SizeOf(int sum) =>
        Terms[sum].Sum(one => one is { Slot: null, Term.Factors: [] } ? 0 : Math.Abs(one.Term.Coefficient));
}
