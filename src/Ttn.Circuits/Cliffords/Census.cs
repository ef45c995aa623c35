using Ttn.Circuits.Model;
using Ttn.Circuits.Passes;

namespace Ttn.Circuits.Cliffords;

/// <summary>Whether a frame can take a circuit, and has a chance to gain on it. It soon gives up on most.</summary>
internal sealed class Census
{
    /// <summary>The tableau of so many takes 128 MB.</summary>
    private const int MostQubits = 1 << 14;

    /// <summary>
    /// How many more rotations there may be: a few on each qubit, and some for all that a frame saves the tree.
    /// </summary>
    private double allowance;

    private Census(Circuit lowered, MoveReader reader) =>
        (Circuit, Reader, allowance) = (lowered, reader, 64 + 3.0 * lowered.QubitCount);

    public Circuit Circuit { get; }

    public MoveReader Reader { get; }

    public int Rotations { get; private set; }

    public int Collapses { get; private set; }

    /// <summary>Guesses few rotations for each gate that is no Clifford gate. Null if even so a frame is of no use.</summary>
    public static Census? AtAGlance(Circuit lowered) =>
        lowered is { StartsAnywhere: false, QubitCount: <= MostQubits }
            ? new Census(lowered, new MoveReader(lowered.Opening.Count + lowered.Instructions.Count)).Taken(isGlance: true)
            : null;

    /// <summary>The true count. Null if a frame is of no use.</summary>
    public Census? Closely() => new Census(Circuit, Reader).Taken(isGlance: false);

    /// <summary>The gates that the errors of the final measurements come to.</summary>
    public Gate[] FinalTurns() =>
    [
        .. Circuit.FinalMeasurements.Values.Order()
            .Where(qubit => Circuit.MeasureErrors.GetValueOrDefault(qubit)?.FinalTurn is not null)
            .Select(qubit => new Gate([qubit], Circuit.MeasureErrors[qubit].FinalTurn!)),
    ];

    private Census? Taken(bool isGlance) =>
        Takes(Circuit.Opening, null, isGlance) && Takes(Circuit.Instructions, Circuit.Instructions.Conditional(), isGlance)
        && Takes(FinalTurns(), null, isGlance)
            ? this
            : null;

    private bool Takes(IReadOnlyList<Instruction> all, bool[]? conditional, bool isGlance)
    {
        for (int at = 0; at < all.Count && allowance >= 0; at++)
        {
            switch (all[at])
            {
                case Jump jump when jump.Target <= at:
                case Collapse when conditional![at]:
                    return false;
                case Collapse:
                    (Collapses, allowance) = (Collapses + 1, allowance + 8);
                    break;
                case Jump or Compute or Misread:
                    break;
                default:
                    if (Reader.Read(all, ref at, conditional?[at] == true, out _, isGlance) is not { } moves)
                        return false;
                    Count(moves);
                    break;
            }
        }

        return allowance >= 0;
    }

    private void Count(Move[] moves)
    {
        foreach (Move move in moves)
        {
            Rotations += move is Rotate ? 1 : 0;
            allowance += move is Rotate ? -1 : move is Conjugate { Places.Length: > 1 } ? 0.5 : 0;
        }
    }
}
