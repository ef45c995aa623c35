using Ttn.Circuits.Model;

namespace Ttn.Engine.Storage;

/// <summary>
/// A run at a step: its state, and the operations still to come. It carries those itself, so it can be resumed without
/// planning again, even by a release that would simplify the circuit differently.
/// </summary>
/// <param name="State">The state.</param>
/// <param name="Done">How many operations have been applied.</param>
/// <param name="Cuts">The cuts since the canonical form was last restored.</param>
/// <param name="ExpectedBonds">What the plan expects of each bond, for placing the nodes again.</param>
/// <param name="Remaining">The rest of the circuit.</param>
internal sealed record Checkpoint(StateIndex State, int Done, long Cuts, int[] ExpectedBonds, IReadOnlyList<Operation> Remaining)
{
    /// <summary>Version 1 differs only in having no rotations.</summary>
    private const int Version = 2;

    private enum Kind : byte
    {
        Gate,
        Fan,
        Rotation,
    }

    private static ReadOnlySpan<byte> Magic => "TTN STEP"u8;

    public static Checkpoint Read(Stream stream) => SealedBlock.Read(stream, Magic, Version, (reader, _) =>
        new Checkpoint(StateIndex.Read(reader), reader.ReadInt32(), reader.ReadInt64(), reader.ReadArray<int>(),
            reader.ReadList(ReadOperation)));

    public void Write(Stream stream) => SealedBlock.Write(stream, Magic, WriteContent, Version);

    private static Operation ReadOperation(BinaryReader reader) => (Kind)reader.ReadByte() switch
    {
        Kind.Gate => new Gate(reader.ReadArray<int>(), reader.ReadArray<Complex>(),
            reader.ReadList(r => new Control(r.ReadInt32(), r.ReadBoolean()))),
        Kind.Fan => new Fan(reader.ReadInt32(), (Pauli)reader.ReadByte(),
            reader.ReadList(r => new FanTarget(r.ReadArray<int>(), r.ReadArray<Complex>(), r.ReadArray<Complex>()))),
        Kind.Rotation => new PauliRotation(
            reader.ReadList(r => (r.ReadInt32(), (Pauli)r.ReadByte())), reader.ReadComplex(), reader.ReadComplex()),
        _ => throw new InvalidDataException("it holds an unknown kind of operation"),
    };

    private static void WriteOperation(BinaryWriter writer, Operation operation)
    {
        writer.Write((byte)(operation switch { Fan => Kind.Fan, PauliRotation => Kind.Rotation, _ => Kind.Gate }));
        switch (operation)
        {
            case Fan fan:
                writer.Write(fan.Centre);
                writer.Write((byte)fan.Axis);
                writer.WriteList(fan.Targets, (w, target) =>
                {
                    w.WriteArray(target.Qubits);
                    w.WriteArray(target.WhenPlus);
                    w.WriteArray(target.WhenMinus);
                });
                break;
            case PauliRotation rotation:
                writer.WriteList(rotation.Factors, (w, factor) =>
                {
                    w.Write(factor.Qubit);
                    w.Write((byte)factor.Pauli);
                });
                writer.Write(rotation.Plus);
                writer.Write(rotation.Minus);
                break;
            case Gate gate:
                writer.WriteArray(gate.Targets);
                writer.WriteArray(gate.Matrix);
                writer.WriteList(gate.Controls, (w, control) =>
                {
                    w.Write(control.Qubit);
                    w.Write(control.Value);
                });
                break;
        }
    }

    private void WriteContent(BinaryWriter writer)
    {
        State.Write(writer);
        writer.Write(Done);
        writer.Write(Cuts);
        writer.WriteArray(ExpectedBonds);
        writer.WriteList(Remaining, WriteOperation);
    }
}
