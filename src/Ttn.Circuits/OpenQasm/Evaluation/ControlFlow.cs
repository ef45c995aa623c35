using System.Numerics;
using Ttn.Circuits.OpenQasm.Expansion;
using Ttn.Circuits.OpenQasm.Syntax;
using Ttn.Circuits.OpenQasm.Values;
using Ttn.Circuits.Text;

namespace Ttn.Circuits.OpenQasm.Evaluation;

/// <summary>Branches, and the statements that leave a loop, a subroutine or the program.</summary>
internal sealed class ControlFlow(Evaluator program)
{
    /// <summary>After a break or the like, the frame up to whose end no shot does anything.</summary>
    public Frame? Leaving { get; set; }

    public void Leave(Frame frame)
    {
        program.Memory.Leave(frame);
        if (Leaving == frame)
            Leaving = null;
    }

    public void Run(IfStatement conditional)
    {
        Value condition = program.Expressions.Evaluate(conditional.Condition);
        (Statement[] body, Statement[] otherwise) = (conditional.Body, conditional.Otherwise);
        if (condition.RunTime is null && program.Version3)
            program.Run(condition.IsTrue ? body : otherwise);
        else if (otherwise.Length == 0)
            Branch(condition, conditional.At, () => program.Run(body));
        else
            Choose([(condition, () => program.Run(body)), (new Value(true), () => program.Run(otherwise))], conditional.At);
    }

    public void Run(SwitchStatement choice)
    {
        Value value = program.Expressions.Evaluate(choice.Value)
            .Select(known => new Value(known.Whole(choice.Value.At, "the value of a switch")));
        HashSet<BigInteger> seen = [];
        List<(Value Holds, Action Body)> cases = [];
        foreach ((Expression[] labels, Statement[] body) in choice.Cases)
        {
            BigInteger[] numbers = Array.ConvertAll(labels, label =>
                program.Expressions.WholeNumber(label, "a case") is var number && seen.Add(number)
                    ? number
                    : throw label.At.Error("this case is given twice"));
            Value holds = labels.Length == 0 ? new(true) : value.Select(known => new Value(numbers.Contains(known.Integer)));
            cases.Add((holds, () => program.Run(body)));
        }

        if (value.RunTime is null)
            cases.Find(item => item.Holds.IsTrue).Body?.Invoke();
        else
            Choose(cases, choice.At);
    }

    /// <summary>Each shot takes the first case that holds for it.</summary>
    public void Choose(IEnumerable<(Value Holds, Action Body)> cases, Position at)
    {
        var end = new Label();
        foreach ((Value holds, Action body) in cases)
            Branch(holds, at, body, holds.RunTime is null ? null : end);
        program.Instructions.Mark(end);
    }

    public void Branch(Value condition, Position at, Action body, Label? after = null)
    {
        program.Budget.Spend(StepBudget.InstructionSteps, at);
        Frame frame = program.Memory.Enter(FrameKind.Branch);
        frame.IsConditional = true;
        program.Instructions.Jump(frame.End = new Label(), condition, when: false, at);
        body();
        if (after is not null && Leaving is null)
            program.Instructions.Jump(after, at);
        Leave(frame);
    }

    public void Run(ExitStatement exit)
    {
        FrameKind kind = exit.Word switch
        {
            "break" => FrameKind.Loop,
            "continue" => FrameKind.Turn,
            "return" => FrameKind.Subroutine,
            _ => FrameKind.Program,
        };
        Frame target = program.Memory.Frame;
        while (target.Kind != kind)
        {
            target = (target.Kind == FrameKind.Subroutine && kind != FrameKind.Program ? null : target.Outer)
                ?? throw exit.At.Error($"'{exit.Word}' is outside any {(kind == FrameKind.Subroutine ? "subroutine" : "loop")}");
        }

        if (kind == FrameKind.Subroutine)
            program.Subroutines.Return(exit, target);
        if (Leaving is not null)
            return;
        for (Leaving = program.Memory.Frame; Leaving != target && !Leaving.IsConditional;)
            Leaving = Leaving.Outer!;
        if (Leaving == target)
            return;
        program.Budget.Spend(StepBudget.InstructionSteps, exit.At);
        program.Instructions.Jump(target.End ??= new Label(), exit.At);
        target.IsConditional = true;
        for (Frame? frame = program.Memory.Frame; frame != target.Outer; frame = frame.Outer)
            frame!.IsEscaped = true;
    }
}
