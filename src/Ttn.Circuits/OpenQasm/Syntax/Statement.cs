using Ttn.Circuits.Text;

namespace Ttn.Circuits.OpenQasm.Syntax;

/// <summary>A statement as written; nothing in it has been looked up yet.</summary>
internal abstract record Statement(Position At);

internal sealed record Include(Position At, string Path) : Statement(At);

internal enum Role : byte
{
    Plain,
    Constant,
    Input,
    Output,
}

/// <summary>Qubits, a variable, or a subroutine's parameter.</summary>
internal sealed record Declaration(Position At, TypeName Type, string Name, Expression? Value = null, Role Role = Role.Plain)
    : Statement(At);

/// <summary>
/// A gate, which is opaque if it has no <paramref name="Body"/>. <paramref name="Text"/> is all of it as written.
/// </summary>
internal sealed record GateDeclaration(
    Position At, string Name, Identifier[] Parameters, Identifier[] Qubits, Statement[]? Body, ReadOnlyMemory<char> Text)
    : Statement(At);

internal sealed record SubroutineDeclaration(Position At, string Name, Declaration[] Parameters, TypeName? Result,
    Statement[] Body)
    : Statement(At);

internal sealed record Alias(Position At, string Name, Expression Target) : Statement(At);

/// <summary>ctrl, negctrl, inv or pow.</summary>
internal sealed record Modifier(string Name, Expression? Argument);

/// <summary>Applies a gate, or calls a subroutine: the two look alike.</summary>
internal sealed record GateCall(Position At, string Name, Expression[] Arguments, Expression[] Operands, Modifier[] Modifiers)
    : Statement(At);

/// <summary>Braket's pragma for a gate given by its matrix.</summary>
internal sealed record UnitaryStatement(Position At, Expression[][] Rows, Expression[] Operands) : Statement(At);

/// <summary>Braket's pragma for a channel, which has either arguments or the rows of its Kraus operators.</summary>
internal sealed record NoiseStatement(
    Position At, string Name, Expression[] Arguments, Expression[][][] Matrices, Expression[] Operands) : Statement(At);

/// <summary>Braket's pragma for an output.</summary>
internal abstract record ResultStatement(Position At) : Statement(At);

internal sealed record StateVectorResult(Position At) : ResultStatement(At);

/// <summary>Without targets it is of all qubits.</summary>
internal sealed record DensityResult(Position At, Expression[]? Targets) : ResultStatement(At);

/// <summary>No targets stand for all qubits.</summary>
internal sealed record ProbabilityResult(Position At, Expression[]? Targets) : ResultStatement(At);

internal sealed record AmplitudeResult(Position At, BitsLiteral[] States) : ResultStatement(At);

/// <summary>Of a tensor product, which was written as <paramref name="Text"/>.</summary>
internal sealed record ExpectationResult(Position At, ResultFactor[] Factors, string Text) : ResultStatement(At);

/// <summary>A named matrix, or one that is given by its rows. Without targets it is asked of each qubit in turn.</summary>
internal sealed record ResultFactor(Position At, string Name, Expression[][]? Rows, Expression[]? Targets);

/// <summary>Also a measurement, which may have no target.</summary>
internal sealed record Assignment(Position At, Expression? Target, Expression Value, BinaryOperator? Operator = null)
    : Statement(At);

internal sealed record ResetStatement(Position At, Expression Qubits) : Statement(At);

/// <summary>A barrier, a delay or a nop: it names qubits and does nothing.</summary>
internal sealed record BarrierStatement(Position At, Expression[] Operands) : Statement(At);

internal sealed record Block(Position At, Statement[] Body) : Statement(At);

internal sealed record IfStatement(Position At, Expression Condition, Statement[] Body, Statement[] Otherwise) : Statement(At);

/// <summary>A case without labels is the default, and comes last.</summary>
internal sealed record SwitchStatement(Position At, Expression Value, (Expression[] Labels, Statement[] Body)[] Cases)
    : Statement(At);

internal sealed record ForStatement(Position At, TypeName Type, string Name, Expression Values, Statement[] Body) : Statement(At);

internal sealed record WhileStatement(Position At, Expression Condition, Statement[] Body) : Statement(At);

/// <summary>break, continue, end or return.</summary>
internal sealed record ExitStatement(Position At, string Word, Expression? Value = null) : Statement(At);
