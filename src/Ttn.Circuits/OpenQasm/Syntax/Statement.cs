using Ttn.Circuits.Text;

namespace Ttn.Circuits.OpenQasm.Syntax;

/// <summary>A statement as written; nothing in it has been looked up yet.</summary>
internal abstract record Statement(Position At);

internal sealed record Include(Position At, string Path) : Statement(At);

internal sealed record RegisterDeclaration(Position At, bool Quantum, string Name, Expression Size) : Statement(At);

/// <summary>
/// A gate, which is opaque if it has no <paramref name="Body"/>. <paramref name="Text"/> is all of it as written.
/// </summary>
internal sealed record GateDeclaration(
    Position At, string Name, Identifier[] Parameters, Identifier[] Qubits, Statement[]? Body, ReadOnlyMemory<char> Text)
    : Statement(At);

internal sealed record GateCall(Position At, string Name, Expression[] Arguments, Expression[] Operands) : Statement(At);

internal sealed record MeasureStatement(Position At, Expression Qubits, Expression Bits) : Statement(At);

internal sealed record ResetStatement(Position At, Expression Qubits) : Statement(At);

internal sealed record BarrierStatement(Position At, Expression[] Operands) : Statement(At);

internal sealed record IfStatement(Position At, Expression Condition, Statement[] Body) : Statement(At);
