using Ttn.Circuits.Gates;
using Ttn.Circuits.OpenQasm.Syntax;
using Ttn.Circuits.Text;

namespace Ttn.Circuits.OpenQasm.Evaluation;

/// <summary>The gates a program can call: the standard ones, each until the program defines its name, and its own.</summary>
internal sealed class GateLibrary
{
    private readonly Dictionary<string, GateDefinition> gates =
        StandardGate.ByName.Values.ToDictionary(gate => gate.Name, GateDefinition (gate) => new BuiltInGate(gate));

    private readonly Dictionary<string, GateDeclaration> declarations = [];

    public bool Contains(string name) => gates.ContainsKey(name);

    /// <summary>The gate of a call, if the call has the right number of angles and qubits.</summary>
    public GateDefinition Resolve(GateCall call)
    {
        if (!gates.TryGetValue(call.Name, out GateDefinition? gate))
            throw Unknown(call);
        if (call.Arguments.Length != gate.ParameterCount)
            throw WrongCount(call, gate.ParameterCount, "parameter", call.Arguments.Length);
        if (call.Operands.Length != gate.QubitCount)
            throw WrongCount(call, gate.QubitCount, "qubit", call.Operands.Length);
        return gate;
    }

    public void Define(GateDeclaration declaration)
    {
        if (!declarations.TryAdd(declaration.Name, declaration))
        {
            // Exporters repeat a definition word for word, and so does a file that is included twice.
            GateDeclaration earlier = declarations[declaration.Name];
            if (earlier.Text.Span.SequenceEqual(declaration.Text.Span))
                return;
            SourcePlace place = earlier.At.Place;
            throw declaration.At.Error(
                $"the gate {PastedText.Quote(earlier.Name)} is already defined, at {place.File}:{place.Line}");
        }

        Dictionary<string, int> parameters = Numbered(declaration.Parameters), qubits = Numbered(declaration.Qubits);
        if (declaration.Body is not null)
            gates[declaration.Name] = Compile(declaration, declaration.Body, parameters, qubits);
        else if (gates.GetValueOrDefault(declaration.Name) is not { } known
            || (known.ParameterCount, known.QubitCount) != (parameters.Count, qubits.Count))
            gates[declaration.Name] = new DefinedGate(parameters, qubits.Count, [], default) { Opaque = declaration.Name };
    }

    public static InputException RepeatedQubit(GateCall call, int operand) =>
        call.Operands[operand].At.Error($"{PastedText.Quote(call.Name)} is given the same qubit twice");

    private DefinedGate Compile(
        GateDeclaration declaration, Statement[] statements, Dictionary<string, int> parameters, Dictionary<string, int> qubits)
    {
        List<InnerCall> body = [];
        var cost = new ExpansionCost(0, 1, 1);
        string? opaque = null;
        foreach (Statement statement in statements)
        {
            if (statement is BarrierStatement barrier)
            {
                Array.ForEach(barrier.Operands, operand => PositionOf(operand, qubits));
                continue;
            }

            if (statement is not GateCall call)
                throw statement.At.Error("only gates and barriers can be in a gate's body", "is a '}' missing before this?");
            if (call.Name == declaration.Name)
                throw call.At.Error($"the definition of {PastedText.Quote(call.Name)} is recursive: a gate cannot use itself");
            GateDefinition gate = Resolve(call);
            body.Add(new InnerCall(gate, call.Arguments, DistinctPositions(call, qubits)));
            int steps = call.Operands.Length + call.Arguments.Sum(argument => GateScope.Check(argument, parameters));
            cost = new ExpansionCost(
                cost.Instructions + gate.Cost.Instructions,
                cost.Steps + gate.Cost.Steps + steps,
                Math.Max(cost.Depth, gate.Cost.Depth + 1));
            opaque ??= gate.Opaque;
        }

        if (cost.Depth > Limit.DefinitionDepth.Most)
            throw Limit.DefinitionDepth.Exceeded($"the gate {PastedText.Quote(declaration.Name)}", declaration.At.Place);
        return new DefinedGate(parameters, qubits.Count, [.. body], cost) { Opaque = opaque };
    }

    private static int[] DistinctPositions(GateCall call, Dictionary<string, int> qubits)
    {
        var positions = new int[call.Operands.Length];
        HashSet<int> seen = [];
        for (int i = 0; i < positions.Length; i++)
        {
            if (!seen.Add(positions[i] = PositionOf(call.Operands[i], qubits)))
                throw RepeatedQubit(call, i);
        }

        return positions;
    }

    private static int PositionOf(Expression operand, Dictionary<string, int> qubits) => operand switch
    {
        Identifier name when qubits.TryGetValue(name.Name, out int position) => position,
        Identifier name => throw name.At.Error(
            $"{PastedText.Quote(name.Name)} is not one of this gate's qubits", Spelling.Suggestion(name.Name, qubits.Keys)),
        _ => throw GateScope.NoRegisters(operand),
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

    private static InputException WrongCount(GateCall call, int wanted, string noun, int given) =>
        call.At.Error($"{PastedText.Quote(call.Name)} takes {wanted} {noun}{(wanted == 1 ? "" : "s")}, but is given {given}");

    private InputException Unknown(GateCall call)
    {
        // Of equally near names, one that takes these operands is the likelier.
        IEnumerable<string> known = gates
            .OrderBy(pair => (pair.Value.ParameterCount, pair.Value.QubitCount) != (call.Arguments.Length, call.Operands.Length))
            .Select(pair => pair.Key)
            .Concat(["qreg", "creg", "reset", "barrier", "measure"]);
        return call.At.Error(
            $"unknown gate {PastedText.Quote(call.Name)}",
            Spelling.Suggestion(call.Name, known) ?? "a gate must be defined before it is used");
    }
}
