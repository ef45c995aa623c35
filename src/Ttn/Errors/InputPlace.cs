namespace Ttn;

/// <summary>A place in a program or in a file that it includes.</summary>
public sealed class InputPlace
{
    internal InputPlace(string file, int line, int column) => (File, Line, Column) = (file, line, column);

    /// <summary>The file's path, or <c>circuit.qasm</c> for a circuit that was parsed or built.</summary>
    public string File { get; }

    /// <summary>Counted from 1.</summary>
    public int Line { get; }

    /// <summary>Counted from 1.</summary>
    public int Column { get; }

    /// <summary>The place as <c>file:line:column</c>.</summary>
    public override string ToString() => $"{File}:{Line}:{Column}";
}
