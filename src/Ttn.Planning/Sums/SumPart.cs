using Ttn.Planning.Steps;

namespace Ttn.Planning.Sums;

/// <summary>
/// A node's part in the expectation of a sum of Pauli strings. It sends up ⟨i|O|j⟩ between the states of its bond for a few
/// operators O on its subtree, each a sum of its terms. The top node has one such operator, and reads its expectation.
/// </summary>
/// <param name="Slots">The children whose subtrees the sum touches, rising.</param>
/// <param name="UpCount">How many operators it sends up; 0 at the top.</param>
/// <param name="Terms">At least one for each operator.</param>
internal sealed record SumPart(int[] Slots, int UpCount, SumTerm[] Terms) : NodeTask;

/// <summary>One product within a <see cref="SumPart"/>.</summary>
/// <param name="Up">The operator that it is part of.</param>
/// <param name="Weight">Its coefficient there.</param>
/// <param name="Flip">The node's qubits that carry X or Y.</param>
/// <param name="Sign">Those that carry Z or Y.</param>
/// <param name="Below">For each child that takes part, which of its operators; -1 for the identity.</param>
internal sealed record SumTerm(int Up, double Weight, long Flip, long Sign, int[] Below);
