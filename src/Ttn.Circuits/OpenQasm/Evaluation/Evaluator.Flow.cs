using System.Numerics;
using Ttn.Circuits.OpenQasm.Expansion;
using Ttn.Circuits.OpenQasm.Syntax;
using Ttn.Circuits.OpenQasm.Values;
using Ttn.Circuits.Text;

namespace Ttn.Circuits.OpenQasm.Evaluation;

/// <summary>Branches and loops.</summary>
internal sealed partial class Evaluator
{
    /// <summary>After a break or the like, the frame up to whose end no shot does anything.</summary>
    private Frame? leaving;
    private int turns;

    private void Leave(Frame frame)
    {
        memory.Leave(frame);
        if (leaving == frame)
            leaving = null;
    }

    private void Run(IfStatement conditional)
    {
        Value condition = Evaluate(conditional.Condition);
        if (condition.RunTime is null && version3)
            Run(condition.IsTrue ? conditional.Body : conditional.Otherwise);
        else
            RunInShots(conditional, condition);
    }

    private void RunInShots(IfStatement conditional, Value condition)
    {
        if (conditional.Otherwise.Length == 0)
            Branch(condition, conditional.At, () => Run(conditional.Body));
        else
            Choose([(condition, () => Run(conditional.Body)), (new Value(true), () => Run(conditional.Otherwise))],
                conditional.At);
    }

    private void Run(SwitchStatement choice)
    {
        Value value = Evaluate(choice.Value).Select(known => new Value(Whole(known, choice.Value.At, "the value of a switch")));
        HashSet<BigInteger> seen = [];
        List<(Value Holds, Action Body)> cases = [];
        foreach ((Expression[] labels, Statement[] body) in choice.Cases)
        {
            BigInteger[] numbers = Array.ConvertAll(labels, label =>
                WholeNumber(label, "a case") is var number && seen.Add(number)
                    ? number : throw label.At.Error("this case is given twice"));
            cases.Add((labels.Length == 0
                ? new Value(true) : value.Select(known => new Value(numbers.Contains(known.Integer))), () => Run(body)));
        }

        if (value.RunTime is null)
            cases.Find(item => item.Holds.IsTrue).Body?.Invoke();
        else
            Choose(cases, choice.At);
    }

    /// <summary>Each shot takes the first case that holds for it.</summary>
    private void Choose(IEnumerable<(Value Holds, Action Body)> cases, Position at)
    {
        var end = new Label();
        foreach ((Value holds, Action body) in cases)
            Branch(holds, at, body, holds.RunTime is null ? null : end);
        instructions.Mark(end);
    }

    private void Branch(Value condition, Position at, Action body, Label? after = null)
    {
        Spend(InstructionSteps, at);
        Frame frame = memory.Enter(FrameKind.Branch);
        frame.IsConditional = true;
        instructions.Jump(frame.End = new Label(), condition, when: false, at);
        body();
        if (after is not null && leaving is null)
            instructions.Jump(after, at);
        Leave(frame);
    }

    private void Run(ExitStatement exit)
    {
        FrameKind kind = exit.Word switch
        {
            "break" => FrameKind.Loop,
            "continue" => FrameKind.Turn,
            "return" => FrameKind.Subroutine,
            _ => FrameKind.Program,
        };
        Frame target = memory.Frame;
        while (target.Kind != kind)
        {
            target = (target.Kind == FrameKind.Subroutine && kind != FrameKind.Program ? null : target.Outer)
                ?? throw exit.At.Error($"'{exit.Word}' is outside any {(kind == FrameKind.Subroutine ? "subroutine" : "loop")}");
        }

        if (kind == FrameKind.Subroutine)
            Return(exit, target);
        if (leaving is not null)
            return;
        for (leaving = memory.Frame; leaving != target && !leaving.IsConditional;)
            leaving = leaving.Outer!;
        if (leaving == target)
            return;
        Spend(InstructionSteps, exit.At);
        instructions.Jump(target.End ??= new Label(), exit.At);
        target.IsConditional = true;
        for (Frame? frame = memory.Frame; frame != target.Outer; frame = frame.Outer)
            frame!.IsEscaped = true;
    }

    /// <summary>Turns are unrolled for as long as all shots take them.</summary>
    private void Run(WhileStatement loop)
    {
        void Body() => Run(loop.Body);
        Action body = Body;
        repetitions++;
        Frame frame = memory.Enter(FrameKind.Loop);
        while (leaving is null && Evaluate(loop.Condition) is var condition
            && (condition.RunTime is not null || condition.IsTrue))
        {
            if (condition.RunTime is not null || frame.IsEscaped)
            {
                RepeatInShots(frame, condition, loop.At, body, () => Evaluate(loop.Condition));
                break;
            }

            Turn(loop.At, body);
        }

        Leave(frame);
        repetitions--;
    }

    private void Turn(Position at, Action body)
    {
        if (++turns > Limit.LoopTurns.Most)
            throw Limit.LoopTurns.Exceeded("this loop", at.Place);
        Frame turn = memory.Enter(FrameKind.Turn);
        body();
        Leave(turn);
    }

    /// <summary>The body is read again whenever it turns out to change a variable that it took for known.</summary>
    private void RepeatInShots(Frame frame, Value entered, Position at, Action body, Func<Value> again)
    {
        instructions.Jump(frame.End ??= new Label(), entered, when: false, at);
        frame.IsConditional = true;
        InstructionList.Bookmark start = instructions.Here;
        do
        {
            Spend(InstructionSteps, at);
            instructions.Rewind(start);
            (frame.IsStale, frame.Prologue, leaving) = (false, new Prologue(repeats: true), null);
            var top = new Label();
            instructions.Mark(top);
            instructions.Postpone(0, 0, at, frame.Prologue.Expand);
            Turn(at, body);
            if (leaving is null)
                instructions.Jump(top, again(), when: true, at);
        }
        while (frame.IsStale);
    }

    private void Run(ForStatement loop)
    {
        if (loop.Values is not RangeExpression range)
        {
            Unroll(loop, Values(loop), () => Run(loop.Body));
            return;
        }

        Value[] bounds = Bounds(range);
        bool known = Array.TrueForAll(bounds, bound => bound.RunTime is null);
        if (known && (bounds[2].Integer - bounds[0].Integer) / bounds[1].Integer >= Limit.LoopTurns.Most && !MayExit(loop.Body))
            throw Limit.LoopTurns.Exceeded("this loop", loop.At.Place);
        if (known)
            Unroll(loop, Count(bounds), () => Run(loop.Body));
        else
            CountInShots(loop, bounds);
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

    private void Unroll(ForStatement loop, IEnumerable<Value> values, Action body)
    {
        ScalarType type = TypeOf(loop.Type, loop.At);
        repetitions++;
        Frame frame = memory.Enter(FrameKind.Loop);
        foreach (Value value in values.TakeWhile(_ => leaving is null))
        {
            using Names.Scope scope = names.Open();
            names.Declare(loop.Name, Copy(type, value, loop.At), loop.At);
            Turn(loop.At, body);
        }

        Leave(frame);
        repetitions--;
    }

    private void CountInShots(ForStatement loop, Value[] bounds)
    {
        Position at = loop.At;
        var wide = new ScalarType(TypeKind.Int, ScalarType.DefaultWidth + 2);
        Variable counter = Copy(wide, bounds[0], at), step = Copy(wide, bounds[1], at), last = Copy(wide, bounds[2], at);
        Value Within() =>
            Value.Of([counter.Value, step.Value, last.Value], x => new Value((x[2].Integer - x[0].Integer) * x[1].Integer >= 0));
        void Body()
        {
            using Names.Scope scope = names.Open();
            names.Declare(loop.Name, Copy(TypeOf(loop.Type, at), counter.Value, at), at);
            Write(counter, Arithmetic.Apply(BinaryOperator.Add, counter.Value, step.Value, at), at);
            Run(loop.Body);
        }

        repetitions++;
        Frame frame = memory.Enter(FrameKind.Loop);
        RepeatInShots(frame, Within(), at, Body, Within);
        Leave(frame);
        repetitions--;
    }

    /// <summary>The first value, the step and the last value.</summary>
    private Value[] Bounds(RangeExpression range)
    {
        Value Bound(Expression bound) => Evaluate(bound).Select(known => new Value(Whole(known, bound.At, "a range's bound")));
        Value first = Bound(range.First!), step = range.Step is null ? new Value(BigInteger.One) : Bound(range.Step);
        return [first, step.Select(known => known.IsTrue ? known : throw range.At.Error("a range's step cannot be 0")),
            Bound(range.Last!)];
    }

    private static IEnumerable<Value> Count(Value[] bounds)
    {
        BigInteger step = bounds[1].Integer, last = bounds[2].Integer;
        for (BigInteger i = bounds[0].Integer; step.Sign > 0 ? i <= last : i >= last; i += step)
            yield return new Value(i);
    }

    /// <summary>What a loop goes through, as it is when the loop starts.</summary>
    private IEnumerable<Value> Values(ForStatement loop)
    {
        if (loop.Values is RangeExpression range)
            return Count(Bounds(range));
        IEnumerable<Value> values =
            loop.Values is ListExpression list ? list.Items.Select(Evaluate) : Classical(loop.Values) switch
            {
                ArrayView { Shape.Length: 1 } array => array.Cells.Select(cell => cell.Value),
                var symbol when BitsOf(symbol) is { } bits => bits.Select(bit => Memory.Read(new BitView([bit]))),
                _ => throw loop.Values.At.Error("a loop goes through a range, a set, a bit register or an array of one dimension"),
            };
        ScalarType type = TypeOf(loop.Type, loop.At);
        return [.. values.Select(value => Copy(type, value, loop.At).Value)];
    }
}
