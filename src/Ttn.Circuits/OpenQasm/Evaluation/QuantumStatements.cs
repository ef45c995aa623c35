using Ttn.Circuits.Gates;
using Ttn.Circuits.Model;
using Ttn.Circuits.OpenQasm.Expansion;
using Ttn.Circuits.OpenQasm.Syntax;
using Ttn.Circuits.OpenQasm.Values;
using Ttn.Circuits.Text;

namespace Ttn.Circuits.OpenQasm.Evaluation;

/// <summary>Gates, measurements and resets. Each is applied once for each element of the registers that it is given.</summary>
internal sealed class QuantumStatements(Evaluator program)
{
    private const int Few = 8;

    /// <summary>Braket prints matrices to about eight digits.</summary>
    private const double LargestDefect = 1e-6, RoundingDefect = 1e-14;

    /// <summary>The angles of the call before, if that was a U or a gphase.</summary>
    private double[] lastPhase = [];

    public void Apply(GateDefinition gate, GateCall call)
    {
        if (gate.Opaque is { } opaque)
            throw call.At.Error($"the gate {PastedText.Quote(opaque)} is opaque", "to simulate it, define it with 'gate'");
        var operands = new Qubits[call.Operands.Length];
        int? turns = null;
        for (int i = 0; i < operands.Length; i++)
        {
            Qubits operand = operands[i] = program.References.QubitsOf(call.Operands[i]);
            if (operand.Whole && (turns ??= operand.Size) != operand.Size)
                throw call.Operands[i].At.Error($"registers in one gate must have the same size, not {turns} and {operand.Size}");
        }

        Expression[] arguments = GateLibrary.Arguments(call);
        Span<double> angles = arguments.Length <= Few ? stackalloc double[Few] : new double[arguments.Length];
        angles = angles[..arguments.Length];
        Value[]? open = null;
        for (int i = 0; i < arguments.Length; i++)
        {
            Value value = program.Version3
                ? program.Expressions.Evaluate(arguments[i])
                : program.Expressions.Known(arguments[i], "an angle");
            if (value.RunTime is null)
                angles[i] = Arithmetic.Angle(value, arguments[i].At);
            else
                (open ??= new Value[arguments.Length])[i] = value;
        }

        program.Budget.Spend(operands.Length + call.Modifiers.Length * StepBudget.InstructionSteps / 2, call.At);
        if (open is not null && gate.Resets)
            throw call.At.Error($"{PastedText.Quote(call.Name)} resets a qubit, so its angles cannot depend on measurements");
        bool isPhase = open is null && program.Version3 && call.Name is "U" or "gphase" && GateLibrary.IsPlain(gate, call.Name);
        ObservePhase(isPhase ? angles : []);
        if (open is not null || turns is not (null or 1))
        {
            ApplyLater(gate, call, angles.ToArray(), open, operands, turns ?? 1);
            return;
        }

        Span<int> qubits = operands.Length <= Few ? stackalloc int[Few] : new int[operands.Length];
        qubits = qubits[..operands.Length];
        Fill(qubits, operands, 0);
        if (FindRepeat(qubits) is >= 0 and int repeat)
            throw GateLibrary.RepeatedQubit(call, repeat);
        program.Instructions.Add(gate, angles, qubits, call.At);
    }

    public void Run(UnitaryStatement unitary)
    {
        (Position at, Expression[][] rows, Expression[] operands) = unitary;
        Complex[] matrix = program.Expressions.Matrix(rows, operands.Length, "unitary", at);
        int side = 1 << operands.Length;
        program.Budget.Spend((long)side * side * side, at);
        double defect = Array.TrueForAll(matrix, entry => entry.Magnitude < 2) ? Unitaries.Defect(matrix) : 1;
        if (defect > LargestDefect)
            throw at.Error("this matrix is not unitary", "give its entries to at least eight digits");
        if (defect > RoundingDefect)
            matrix = Unitaries.Polish(Unitaries.Polish(matrix));
        Apply(new BuiltInGate(new StandardGate("unitary", 0, 0, operands.Length, _ => matrix)),
            new GateCall(at, "unitary", [], operands, []));
    }

    public void Measure(Qubits qubits, Symbol target, Position at)
    {
        int size = Memory.TypeOf(target).Size;
        if (qubits.Size != size)
            throw at.Error($"measure needs as many bits as qubits, not {size} for {qubits.Size}");
        int[] bits = program.Memory.Places(target, at);
        AddForEach(qubits, at, (i, place) => [new Measure(qubits[i], bits[i], place)]);
    }

    public void Run(ResetStatement reset)
    {
        Qubits qubits = program.References.QubitsOf(reset.Qubits);
        AddForEach(
            qubits, reset.At, (i, place) =>
                [new Reset(qubits[i], place), .. program.Noise?.After("reset", 0, [qubits[i]]) ?? []]);
    }

    private static void Fill(Span<int> qubits, Qubits[] operands, int turn)
    {
        for (int i = 0; i < qubits.Length; i++)
            qubits[i] = operands[i][turn];
    }

    /// <summary>An operand that repeats an earlier one, or -1.</summary>
    private static int FindRepeat(ReadOnlySpan<int> qubits)
    {
        HashSet<int>? seen = qubits.Length > Few ? [] : null;
        for (int i = 0; i < qubits.Length; i++)
        {
            if (seen is null ? qubits[..i].Contains(qubits[i]) : !seen.Add(qubits[i]))
                return i;
        }

        return -1;
    }

    private static void Broadcast(
        GateDefinition gate, GateCall call, double[] angles, Qubits[] operands, int turns, GateSink output)
    {
        int[] qubits = new int[operands.Length];
        for (int turn = 0; turn < turns; turn++)
        {
            Fill(qubits, operands, turn);
            if (FindRepeat(qubits) is >= 0 and int repeat)
                throw GateLibrary.RepeatedQubit(call, repeat);
            gate.Expand(angles, qubits, output, call.At);
        }
    }

    private void ObservePhase(ReadOnlySpan<double> angles)
    {
        (double[] before, lastPhase) = (lastPhase, angles.ToArray());
        if ((before, lastPhase) is ([_], [_, _, _]))
            program.Gates.PhaseOfU.Observe([lastPhase], before);
        else if ((before, lastPhase) is ([_, _, _], [_]))
            program.Gates.PhaseOfU.Observe([before], lastPhase);
    }

    /// <summary><paramref name="open"/> has the angles that only a shot knows, at their places.</summary>
    private void ApplyLater(GateDefinition gate, GateCall call, double[] angles, Value[]? open, Qubits[] operands, int turns)
    {
        if (turns == 0)
            return;
        program.Budget.Spend(StepBudget.InstructionSteps / 2, call.At);
        double steps = turns * (gate.Cost.Steps + operands.Length);
        program.Instructions.Postpone(turns * gate.Cost.Instructions, steps, call.At, output =>
        {
            if (open is null)
                Broadcast(gate, call, angles, operands, turns, output);
            else
                ComputedCall.Add(Expand, Touched(), Value.ReadsOf(open), call.At, program.Noise, output);
        });

        int[] Touched() => [.. operands.SelectMany(operand => operand.All).Distinct()];

        void Expand(Func<Value, Value> known, GateSink output)
        {
            double[] all =
                [.. open!.Select((value, i) => value.RunTime is null ? angles[i] : Arithmetic.Angle(known(value), call.At))];
            Broadcast(gate, call, all, operands, turns, output);
        }
    }

    private void AddForEach(Qubits qubits, Position at, Func<int, SourcePlace, Instruction[]> make)
    {
        program.Budget.Spend(StepBudget.InstructionSteps / 2, at);
        program.Instructions.Postpone(qubits.Size, qubits.Size, at, output =>
        {
            SourcePlace place = at.Place;
            for (int i = 0; i < qubits.Size; i++)
                Array.ForEach(make(i, place), output.Add);
        });
    }
}
