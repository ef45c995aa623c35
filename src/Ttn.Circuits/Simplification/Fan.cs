using Ttn.Circuits.Model;

namespace Ttn.Circuits.Simplification;

/// <summary>
/// What a <see cref="Fan"/> does to one or two qubits in each of its two branches. Matrices are as in <see cref="Gate"/>.
/// </summary>
internal sealed record Blade(int[] Targets, Complex[] WhenPlus, Complex[] WhenMinus);

/// <summary>
/// Gates that share a control, as one operation: P₊ ⊗ Π WhenPlus + P₋ ⊗ Π WhenMinus, where P± = (1 ± axis) / 2 on the
/// centre. However many blades it has, it threads a bond of 2. Blades are unitary and have disjoint targets.
/// </summary>
internal sealed record Fan(int Centre, Pauli Axis, Blade[] Blades) : Operation
{
    public override int[] Qubits => [Centre, .. Blades.SelectMany(blade => blade.Targets)];
}
