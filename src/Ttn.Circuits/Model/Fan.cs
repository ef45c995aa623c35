namespace Ttn.Circuits.Model;

/// <summary>A Pauli matrix other than the identity.</summary>
internal enum Pauli : byte
{
    X,
    Y,
    Z,
}

/// <summary>
/// What a <see cref="Fan"/> does to one or two qubits in each of its two branches. Matrices are as in <see cref="Gate"/>.
/// </summary>
internal sealed record FanTarget(int[] Qubits, Complex[] WhenPlus, Complex[] WhenMinus);

/// <summary>
/// Gates that share a control, as one operation: P₊ ⊗ Π WhenPlus + P₋ ⊗ Π WhenMinus, where P± = (1 ± axis) / 2 on the
/// centre. However many targets it has, its gate bond is 2. Targets are unitary, and on disjoint qubits.
/// </summary>
internal sealed record Fan(int Centre, Pauli Axis, FanTarget[] Targets) : Operation
{
    public override int[] Qubits => [Centre, .. Targets.SelectMany(target => target.Qubits)];

    public override Fan On(Converter<int, int> rename) =>
        new(rename(Centre), Axis, [.. Targets.Select(one => one with { Qubits = Array.ConvertAll(one.Qubits, rename) })]);
}
