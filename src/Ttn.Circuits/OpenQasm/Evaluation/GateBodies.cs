using Ttn.Circuits.OpenQasm.Expansion;
using Ttn.Circuits.OpenQasm.Syntax;
using Ttn.Circuits.OpenQasm.Values;
using Ttn.Circuits.Text;

namespace Ttn.Circuits.OpenQasm.Evaluation;

/// <summary>Compiles the bodies of gates. All is checked here, even in a gate that is never applied.</summary>
internal sealed class GateBodies(Evaluator program)
{
    public DefinedGate Compile(GateDeclaration declaration)
    {
        var body = new GateBody(declaration.Name, declaration.Parameters.Length, Numbered(declaration.Qubits));
        using Names.Scope scope = program.Names.Open(subroutine: true);
        foreach ((string name, int index) in Numbered(declaration.Parameters))
            program.Names.Declare(name, new GateParameter(index), declaration.At);
        Compile(declaration.Body ?? [], body);
        ObservePhases(body);
        var cost = new ExpansionCost(
            body.Calls.Sum(call => call.Gate.Cost.Instructions),
            1 + body.Steps + body.Calls.Sum(call => call.Gate.Cost.Steps + call.Qubits.Length),
            1 + body.Calls.Select(call => call.Gate.Cost.Depth).DefaultIfEmpty().Max());
        if (cost.Depth > Limit.DefinitionDepth.Most)
            throw Limit.DefinitionDepth.Exceeded($"the gate {PastedText.Quote(declaration.Name)}", declaration.At.Place);
        return new DefinedGate(declaration.Name, declaration.Parameters.Length, body.Qubits.Count, [.. body.Calls], cost)
        {
            Opaque = body.Calls.Find(call => call.Gate.Opaque is not null)?.Gate.Opaque,
            Resets = body.Calls.Exists(call => call.Gate.Resets),
        };
    }

    private static int[] DistinctPositions(GateCall call, Dictionary<string, int> qubits)
    {
        var positions = new int[call.Operands.Length];
        HashSet<int> seen = [];
        for (int i = 0; i < positions.Length; i++)
        {
            if (!seen.Add(positions[i] = PositionOf(call.Operands[i], qubits)))
                throw GateLibrary.RepeatedQubit(call, i);
        }

        return positions;
    }

    private static int PositionOf(Expression operand, Dictionary<string, int> qubits) => operand switch
    {
        Identifier name when qubits.TryGetValue(name.Name, out int position) => position,
        Identifier name => throw name.At.Error(
            $"{PastedText.Quote(name.Name)} is not one of this gate's qubits", Spelling.Suggestion(name.Name, qubits.Keys)),
        _ => throw operand.At.Error("a gate's body cannot index a register", "use the names in the gate's first line"),
    };

    private static Dictionary<string, int> Numbered(Identifier[] names)
    {
        Dictionary<string, int> numbers = [];
        foreach (Identifier name in names)
        {
            if (!numbers.TryAdd(name.Name, numbers.Count))
                throw name.At.Error($"the name {PastedText.Quote(name.Name)} is used twice");
        }

        return numbers;
    }

    /// <summary>
    /// Whether a gphase cancels the phase of a U is tried at parameters that are nothing special, and then with all but the first
    /// few at 0, since a last one may be a phase of the caller's.
    /// </summary>
    private void ObservePhases(GateBody body)
    {
        InnerCall[] us = [.. body.Calls.Where(call => GateLibrary.IsPlain(call.Gate, "U"))];
        InnerCall[] phases =
            [.. body.Calls.Where(call => (call.Gate is ModifiedGate outer ? outer.Gate : call.Gate).Name == "gphase")];
        if (us.Length == 0 || phases.Length == 0)
            return;
        foreach (int given in new[] { body.ParameterCount, 3, 1 })
        {
            double[] parameters =
                [.. Enumerable.Range(0, body.ParameterCount).Select(i => i < given ? 0.3 + 1 / Math.Sqrt(i + 5) : 0)];
            double[] Angles(InnerCall call) => Array.ConvertAll(call.Arguments, argument => argument.Value(parameters).Real);
            try
            {
                // The exponents of a gphase come before its angle, and multiply it.
                program.Gates.PhaseOfU.Observe(
                    Array.ConvertAll(us, Angles),
                    Array.ConvertAll(phases, call => Angles(call).Aggregate(1.0, (product, factor) => product * factor)),
                    generic: body.ParameterCount >= 3);
            }
            catch (InputException)
            {
                // A body that has no value at these parameters shows nothing.
            }
        }
    }

    private void Compile(Statement[] statements, GateBody body)
    {
        foreach (Statement statement in statements)
        {
            switch (statement)
            {
                case BarrierStatement barrier:
                    Array.ForEach(barrier.Operands, operand => PositionOf(operand, body.Qubits));
                    break;
                case GateCall call when call.Name == body.Name:
                    throw call.At.Error(
                        $"the definition of {PastedText.Quote(call.Name)} is recursive: a gate cannot use itself");
                case GateCall call:
                    program.Budget.Spend(StepBudget.InstructionSteps, call.At);
                    body.Calls.Add(new InnerCall(
                        program.Gates.Resolve(call, EvaluateIfKnown),
                        Array.ConvertAll(GateLibrary.Arguments(call), argument => (Compile(argument, body), argument.At)),
                        DistinctPositions(call, body.Qubits)));
                    break;
                case ResetStatement reset:
                    body.Calls.Add(new InnerCall(new ResetGate { Resets = true }, [], [PositionOf(reset.Qubits, body.Qubits)]));
                    break;
                case ForStatement loop:
                    program.Loops.Unroll(loop, program.Loops.Values(loop), () => Compile(loop.Body, body));
                    break;
                default:
                    throw statement.At.Error(
                        "only gates, barriers and resets can be in a gate's body", "is a '}' missing before this?");
            }
        }
    }

    private Formula Compile(Expression expression, GateBody body)
    {
        body.Steps++;
        Position at = expression.At;
        switch (UsesParameter(expression) ? expression : null)
        {
            case Identifier name:
                int index = ((GateParameter)program.Names.Find(name.Name)!).Index;
                return angles => new Value(angles[index]);
            case Binary binary:
                Formula left = Compile(binary.Left, body), right = Compile(binary.Right, body);
                return angles => Arithmetic.Apply(binary.Operator, left(angles), right(angles), at);
            case Unary unary:
                Formula operand = Compile(unary.Operand, body);
                return angles => Arithmetic.Apply(unary.Operator, operand(angles), at);
            case Cast cast:
                (ScalarType type, Formula converted) = (program.Expressions.TypeOf(cast), Compile(cast.Operand, body));
                return angles => type.Convert(converted(angles), at);
            case FunctionCall call:
                Func<Value[], Value> function = Functions.Find(call);
                Formula[] arguments = Array.ConvertAll(call.Arguments, argument => Compile(argument, body));
                return angles =>
                    function(arguments is [var only] ? [only(angles)] : [arguments[0](angles), arguments[1](angles)]);
            default:
                InstructionList.Bookmark before = program.Instructions.Here;
                Value value = program.Expressions.Known(expression, "an angle in a gate's body");
                return program.Instructions.Here == before
                    ? _ => value
                    : throw at.Error("only gates and barriers can be in a gate's body");
        }
    }

    private Value? EvaluateIfKnown(Expression argument) =>
        UsesParameter(argument) ? null : program.Expressions.Evaluate(argument);

    private bool UsesParameter(Expression expression) =>
        expression.Contains(part => part is Identifier name && program.Names.Find(name.Name) is GateParameter);

    private sealed class GateParameter(int index) : Symbol
    {
        public int Index => index;
    }

    private sealed record GateBody(string Name, int ParameterCount, Dictionary<string, int> Qubits)
    {
        public List<InnerCall> Calls { get; } = [];

        public int Steps { get; set; }
    }
}
