using System.Numerics;
using Ttn.Circuits.OpenQasm.Expansion;
using Ttn.Circuits.OpenQasm.Syntax;
using Ttn.Circuits.OpenQasm.Values;
using Ttn.Circuits.Text;

namespace Ttn.Circuits.OpenQasm.Evaluation;

/// <summary>Loops, which are unrolled while all shots take the same turns, and else left to the shots.</summary>
internal sealed class Loops(Evaluator program)
{
    private int turns;

    public void Run(WhileStatement loop)
    {
        void Body() => program.Run(loop.Body);
        program.Budget.Repetitions++;
        Frame frame = program.Memory.Enter(FrameKind.Loop);
        while (program.Flow.Leaving is null && program.Expressions.Evaluate(loop.Condition) is var condition
            && (condition.RunTime is not null || condition.IsTrue))
        {
            if (condition.RunTime is not null || frame.IsEscaped)
            {
                RepeatInShots(frame, condition, loop.At, Body, () => program.Expressions.Evaluate(loop.Condition));
                break;
            }

            Turn(loop.At, Body);
        }

        program.Flow.Leave(frame);
        program.Budget.Repetitions--;
    }

    public void Run(ForStatement loop)
    {
        if (loop.Values is not RangeExpression range)
        {
            Unroll(loop, Values(loop), () => program.Run(loop.Body));
            return;
        }

        Value[] bounds = Bounds(range);
        bool known = Array.TrueForAll(bounds, bound => bound.RunTime is null);
        if (known && (bounds[2].Integer - bounds[0].Integer) / bounds[1].Integer >= Limit.LoopTurns.Most && !MayExit(loop.Body))
            throw Limit.LoopTurns.Exceeded("this loop", loop.At.Place);
        if (known)
            Unroll(loop, Count(bounds), () => program.Run(loop.Body));
        else
            CountInShots(loop, bounds);
    }

    public void Unroll(ForStatement loop, IEnumerable<Value> values, Action body)
    {
        ScalarType type = program.Expressions.TypeOf(loop.Type, loop.At);
        program.Budget.Repetitions++;
        Frame frame = program.Memory.Enter(FrameKind.Loop);
        foreach (Value value in values.TakeWhile(_ => program.Flow.Leaving is null))
        {
            using Names.Scope scope = program.Names.Open();
            program.Names.Declare(loop.Name, program.Memory.Copy(type, value, loop.At), loop.At);
            Turn(loop.At, body);
        }

        program.Flow.Leave(frame);
        program.Budget.Repetitions--;
    }

    /// <summary>What a loop goes through, as it is when the loop starts.</summary>
    public IEnumerable<Value> Values(ForStatement loop)
    {
        if (loop.Values is RangeExpression range)
            return Count(Bounds(range));
        IEnumerable<Value> values = loop.Values is ListExpression list
            ? list.Items.Select(program.Expressions.Evaluate)
            : program.References.Classical(loop.Values) switch
            {
                ArrayView { Shape.Length: 1 } array => array.Cells.Select(cell => cell.Value),
                var symbol when symbol.AsBits() is { } bits => bits.Select(bit => Memory.Read(new BitView([bit]))),
                _ => throw loop.Values.At.Error(
                    "a loop goes through a range, a set, a bit register or an array of one dimension"),
            };
        ScalarType type = program.Expressions.TypeOf(loop.Type, loop.At);
        return [.. values.Select(value => program.Memory.Copy(type, value, loop.At).Value)];
    }

    private static bool MayExit(Statement[] body) => Array.Exists(body, statement => statement switch
    {
        Block block => MayExit(block.Body),
        IfStatement conditional => MayExit(conditional.Body) || MayExit(conditional.Otherwise),
        SwitchStatement choice => Array.Exists(choice.Cases, item => MayExit(item.Body)),
        ForStatement loop => MayExit(loop.Body),
        WhileStatement loop => MayExit(loop.Body),
        _ => statement is ExitStatement,
    });

    private static IEnumerable<Value> Count(Value[] bounds)
    {
        BigInteger step = bounds[1].Integer, last = bounds[2].Integer;
        for (BigInteger i = bounds[0].Integer; step.Sign > 0 ? i <= last : i >= last; i += step)
            yield return new Value(i);
    }

    private void Turn(Position at, Action body)
    {
        if (++turns > Limit.LoopTurns.Most)
            throw Limit.LoopTurns.Exceeded("this loop", at.Place);
        Frame turn = program.Memory.Enter(FrameKind.Turn);
        body();
        program.Flow.Leave(turn);
    }

    /// <summary>The body is read again whenever it turns out to change a variable that it took for known.</summary>
    private void RepeatInShots(Frame frame, Value entered, Position at, Action body, Func<Value> again)
    {
        program.Instructions.Jump(frame.End ??= new Label(), entered, when: false, at);
        frame.IsConditional = true;
        InstructionList.Bookmark start = program.Instructions.Here;
        do
        {
            program.Budget.Spend(StepBudget.InstructionSteps, at);
            program.Instructions.Rewind(start);
            (frame.IsStale, frame.Prologue, program.Flow.Leaving) = (false, new Prologue(repeats: true), null);
            var top = new Label();
            program.Instructions.Mark(top);
            program.Instructions.Postpone(0, 0, at, frame.Prologue.Expand);
            Turn(at, body);
            if (program.Flow.Leaving is null)
                program.Instructions.Jump(top, again(), when: true, at);
        }
        while (frame.IsStale);
    }

    private void CountInShots(ForStatement loop, Value[] bounds)
    {
        Position at = loop.At;
        var wide = new ScalarType(TypeKind.Int, ScalarType.DefaultWidth + 2);
        Variable counter = program.Memory.Copy(wide, bounds[0], at), step = program.Memory.Copy(wide, bounds[1], at);
        Variable last = program.Memory.Copy(wide, bounds[2], at);
        Value Within() =>
            Value.Of([counter.Value, step.Value, last.Value], x => new Value((x[2].Integer - x[0].Integer) * x[1].Integer >= 0));
        void Body()
        {
            using Names.Scope scope = program.Names.Open();
            ScalarType type = program.Expressions.TypeOf(loop.Type, at);
            program.Names.Declare(loop.Name, program.Memory.Copy(type, counter.Value, at), at);
            program.Memory.Write(counter, Arithmetic.Apply(BinaryOperator.Add, counter.Value, step.Value, at), at);
            program.Run(loop.Body);
        }

        program.Budget.Repetitions++;
        Frame frame = program.Memory.Enter(FrameKind.Loop);
        RepeatInShots(frame, Within(), at, Body, Within);
        program.Flow.Leave(frame);
        program.Budget.Repetitions--;
    }

    /// <summary>The first value, the step and the last value.</summary>
    private Value[] Bounds(RangeExpression range)
    {
        Value Bound(Expression bound) =>
            program.Expressions.Evaluate(bound).Select(known => new Value(known.Whole(bound.At, "a range's bound")));
        Value first = Bound(range.First!), step = range.Step is null ? new Value(BigInteger.One) : Bound(range.Step);
        step = step.Select(known => known.IsTrue ? known : throw range.At.Error("a range's step cannot be 0"));
        return [first, step, Bound(range.Last!)];
    }
}
