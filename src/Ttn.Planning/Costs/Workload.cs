using Ttn.Circuits.Simplification;

namespace Ttn.Planning.Costs;

/// <summary>What a tree is chosen for.</summary>
/// <param name="Circuit">The operations to apply.</param>
/// <param name="MaxBond">The cap on every bond, if there is one.</param>
/// <param name="Shots">How many samples are drawn at the end.</param>
internal sealed record Workload(SimplifiedCircuit Circuit, int? MaxBond, long Shots);
