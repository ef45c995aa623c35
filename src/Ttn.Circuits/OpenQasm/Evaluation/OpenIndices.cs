using System.Numerics;
using Ttn.Circuits.Model;
using Ttn.Circuits.OpenQasm.Expansion;
using Ttn.Circuits.OpenQasm.Syntax;
using Ttn.Circuits.OpenQasm.Values;
using Ttn.Circuits.Text;

namespace Ttn.Circuits.OpenQasm.Evaluation;

/// <summary>
/// A statement that names a qubit or a target by an index that only a shot knows becomes one branch for each index.
/// </summary>
internal sealed class OpenIndices(Evaluator program)
{
    private const int CaseSteps = 200;

    private Dictionary<Expression, Value>? decided;

    /// <summary>Where the instructions of the statement being read start; -1 if it is of a kind that cannot be split.</summary>
    private int statementStart = -1;

    public void Run(Statement statement)
    {
        (int outer, statementStart) = (statementStart, program.Instructions.Here.Entries);
        OpenIndexException? open = null;
        try
        {
            program.RunSimple(statement);
        }
        catch (OpenIndexException e)
        {
            open = e;
        }
        finally
        {
            statementStart = outer;
        }

        if (open is not null)
            Split(statement, open);
    }

    /// <summary>Reads a subroutine's body, to which the choices made for the calling statement do not apply.</summary>
    public void Apart(Action body)
    {
        (Dictionary<Expression, Value>?, int) outer = (decided, statementStart);
        (decided, statementStart) = (null, -1);
        try
        {
            body();
        }
        finally
        {
            (decided, statementStart) = outer;
        }
    }

    /// <summary>The value of an index; where only a shot knows it, that of the case which is being read.</summary>
    public Value Decided(Expression index, int size)
    {
        if (decided is not null && decided.TryGetValue(index, out Value chosen))
            return chosen;
        bool nothingDone = program.Instructions.Here.Entries == statementStart;
        Value value = program.Expressions.Evaluate(index);
        return value.RunTime is null ? value
            : nothingDone && program.Version3 ? throw new OpenIndexException(index, value, size)
            : throw index.At.Error(
                "this index cannot depend on classical bits", "it can in a gate, a measurement or an assignment");
    }

    private void Split(Statement statement, OpenIndexException open)
    {
        Position at = open.Index.At;
        int size = open.Size;
        Value Place(Value index) => index.IsInteger && index.Integer >= -size && index.Integer < size
            ? new Value((index.Integer + size) % size)
            : throw at.Error(
                index.IsInteger ? $"index {index.Integer} is out of range for size {size}" : "an index must be an integer");
        Value place = open.Value.Select(Place);
        Dictionary<Expression, Value> choices = decided ??= new(ReferenceEqualityComparer.Instance);
        program.Budget.Repetitions++;
        program.Flow.Choose(Enumerable.Range(0, Math.Max(size, 1)).Select(Case), at);
        program.Budget.Repetitions--;

        (Value, Action) Case(int i) => (place.Select(known => new Value(known.Integer == i)), () => Read(i));

        void Read(int i)
        {
            program.Budget.Spend(CaseSteps, at);
            choices[open.Index] = new Value((BigInteger)i);
            RunCase(statement);
            choices.Remove(open.Index);
        }
    }

    /// <summary>A fault such as the same qubit twice counts only in a shot that comes to this case.</summary>
    private void RunCase(Statement statement)
    {
        (InstructionList.Bookmark start, Frame frame, int open, int calls) =
            (program.Instructions.Here, program.Memory.Frame, program.Budget.Repetitions, program.Subroutines.Depth);
        try
        {
            Run(statement);
        }
        catch (InputException e) when (!e.Problem.Contains(" the limit of ", StringComparison.Ordinal))
        {
            program.Instructions.Rewind(start);
            program.Memory.Resume(frame);
            (program.Budget.Repetitions, program.Subroutines.Depth) = (open, calls);
            var fault = new Compute(_ => throw new InputException(e.Problem, e.Place, e.Hint), [], [], e.Place);
            program.Instructions.Add(fault, statement.At);
        }
    }

    private sealed class OpenIndexException(Expression index, Value value, int size) : Exception
    {
        public Expression Index => index;

        public Value Value => value;

        public int Size => size;
    }
}
