using Ttn.Circuits.OpenQasm.Expansion;

namespace Ttn.Circuits.OpenQasm.Evaluation;

internal enum FrameKind : byte
{
    Program,
    Branch,
    Loop,
    Turn,
    Subroutine,
}

/// <summary>A stretch of the program that is being read, and that a shot may leave early.</summary>
/// <param name="kind">Which statements leave it.</param>
/// <param name="outer">The frame around it.</param>
/// <param name="serial">How many variables were declared before it.</param>
/// <param name="prologue">That of the innermost loop that runs in the shots, or else the program's.</param>
internal sealed class Frame(FrameKind kind, Frame? outer, int serial, Prologue prologue)
{
    public FrameKind Kind => kind;

    public Frame? Outer => outer;

    public int Serial => serial;

    public Prologue Prologue { get; set; } = prologue;

    /// <summary>Its end, if some jump goes there.</summary>
    public Label? End { get; set; }

    /// <summary>Whether shots that entered it may skip or repeat what is being read now.</summary>
    public bool IsConditional { get; set; }

    /// <summary>Whether some shots jump out of it.</summary>
    public bool IsEscaped { get; set; }

    /// <summary>Whether a variable from outside stopped being known in here. A loop must then be read again.</summary>
    public bool IsStale { get; set; }

    /// <summary>Where a subroutine's result goes.</summary>
    public Symbol? Result { get; set; }
}
