using Ttn.Circuits.Gates;
using Ttn.Circuits.OpenQasm.Expansion;
using Ttn.Circuits.OpenQasm.Syntax;
using Ttn.Circuits.OpenQasm.Values;
using Ttn.Circuits.Text;

namespace Ttn.Circuits.OpenQasm.Evaluation;

/// <summary>The gates a program can call: the standard ones, each until the program defines its name, and its own.</summary>
internal sealed class GateLibrary
{
    private static readonly Lazy<Dictionary<string, GateDefinition>> OfVersion2 = new(() => BuiltIn([]));
    private static readonly Lazy<Dictionary<string, GateDefinition>> OfVersion3 = new(() => BuiltIn(Version3Gates.All));

    private readonly Dictionary<string, GateDefinition> gates;
    private readonly Dictionary<string, GateDeclaration> declarations = [];

    public GateLibrary(Dialect dialect, PhaseOfU phaseOfU)
    {
        (gates, PhaseOfU) = (new((dialect.Version3 ? OfVersion3 : OfVersion2).Value), phaseOfU);
        if (dialect.Version3)
            gates["U"] = new UGate(phaseOfU);
        if (!dialect.Quantinuum)
            return;
        foreach (StandardGate gate in QuantinuumGates.Native)
            gates[gate.Name] = new BuiltInGate(gate);
        foreach ((string name, int parameters, int qubits) in QuantinuumGates.Hints)
            gates[name] = new DefinedGate(name, parameters, qubits, [], new ExpansionCost(0, 1, 0));
    }

    public PhaseOfU PhaseOfU { get; }

    public static bool IsBuiltIn(string name, bool version3) =>
        (version3 ? OfVersion3 : OfVersion2).Value.ContainsKey(name) || ManyControls.Named(name, 0) is not null;

    /// <summary>Whether it is the built-in gate of this name, under no modifiers but controls.</summary>
    public static bool IsPlain(GateDefinition gate, string name) =>
        (gate is ModifiedGate { Powers: 0 } controlled ? controlled.Gate : gate) is (UGate or BuiltInGate) and var inner
            && inner.Name == name;

    /// <summary>The gate of a call with its modifiers, if the call has the right number of angles and qubits.</summary>
    /// <param name="call">The call.</param>
    /// <param name="known">Gives the value of an expression, or null if it is not known yet.</param>
    public GateDefinition Resolve(GateCall call, Func<Expression, Value?> known)
    {
        if (!gates.TryGetValue(call.Name, out GateDefinition? gate))
            gate = WithManyControls(call, known) ?? throw Unknown(call);
        if (call.Arguments.Length != gate.ParameterCount)
            throw WrongCount(call.At, call.Name, gate.ParameterCount, "parameter", call.Arguments.Length);
        if (call.Modifiers.Length > 0)
            gate = Modify(gate, call, known);
        if (call.Name == "gphase" && call.Operands.Length > gate.QubitCount)
            return gate with { QubitCount = call.Operands.Length };
        return call.Operands.Length == gate.QubitCount
            ? gate : throw WrongCount(call.At, call.Name, gate.QubitCount, "qubit", call.Operands.Length);
    }

    /// <summary>The parameters of the gate that <see cref="Resolve"/> gives: the exponents, then the angles.</summary>
    public static Expression[] Arguments(GateCall call) => call.Modifiers.Length == 0 ? call.Arguments :
    [
        .. call.Modifiers.Where(modifier => modifier.Name is "inv" or "pow").Select(power =>
            power.Argument ?? new IntegerLiteral(call.At, -1)),
        .. call.Arguments,
    ];

    public void Define(GateDeclaration declaration, Func<GateDeclaration, DefinedGate> compile)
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

        DefinedGate gate = compile(declaration);
        if (declaration.Body is not null || IsDelay(declaration))
            gates[declaration.Name] = gate;
        else if (gates.GetValueOrDefault(declaration.Name) is not { } known
            || (known.ParameterCount, known.QubitCount) != (gate.ParameterCount, gate.QubitCount))
            gates[declaration.Name] = gate with { Opaque = declaration.Name };
    }

    public static InputException RepeatedQubit(GateCall call, int operand) =>
        call.Operands[operand].At.Error($"{PastedText.Quote(call.Name)} is given the same qubit twice");

    public static InputException WrongCount(Position at, string name, int wanted, string noun, int given) =>
        at.Error($"{PastedText.Quote(name)} takes {wanted} {noun}{(wanted == 1 ? "" : "s")}, but is given {given}");

    private static Dictionary<string, GateDefinition> BuiltIn(StandardGate[] further)
    {
        Dictionary<string, GateDefinition> builtIn = [];
        builtIn["gphase"] = new BuiltInGate(new("gphase", 1, 0, 0, a => [Matrices.Cis(a[0])]));
        foreach (StandardGate gate in StandardGate.ByName.Values.Concat(further))
            builtIn[gate.Name] = new BuiltInGate(gate);
        return builtIn;
    }

    /// <summary>Qiskit declares each of its delays opaque, with a number after the name.</summary>
    private static bool IsDelay(GateDeclaration opaque) => opaque is { Parameters.Length: 1, Qubits.Length: 1 }
        && opaque.Name.AsSpan().TrimEnd("0123456789") is "delay_";

    private static BuiltInGate? WithManyControls(GateCall call, Func<Expression, Value?> known)
    {
        double added = call.Modifiers.Where(modifier => modifier.Name is "ctrl" or "negctrl")
            .Sum(control => control.Argument is null ? 1 : known(control.Argument)?.Real ?? 0);
        return ManyControls.Named(call.Name, call.Operands.Length - (int)Math.Clamp(added, 0, call.Operands.Length)) is { } gate
            ? new BuiltInGate(gate)
            : null;
    }

    private ModifiedGate Modify(GateDefinition gate, GateCall call, Func<Expression, Value?> known)
    {
        if (gate.Resets)
            throw call.At.Error($"{PastedText.Quote(call.Name)} resets a qubit, and so takes no modifiers");
        List<bool> controls = [];
        int powers = 0;
        ExpansionCost cost = gate.Cost with { Depth = gate.Cost.Depth + 1 };
        foreach ((string name, Expression? argument) in Enumerable.Reverse(call.Modifiers))
        {
            Value? value = argument is null ? new Value(System.Numerics.BigInteger.One) : known(argument);
            if (name is "inv" or "pow")
                (cost, powers) = (ModifiedGate.Raise(cost, value?.Real ?? 1, gate.QubitCount), powers + 1);
            else if (value is { IsInteger: true } count && count.Integer >= 0 && count.Integer <= call.Operands.Length)
                controls.InsertRange(0, Enumerable.Repeat(name == "ctrl", (int)count.Integer));
            else
                throw (argument?.At ?? call.At).Error($"'{name}' needs a constant number of controls, and a qubit for each");
        }

        cost = cost with { Steps = cost.Steps + cost.Instructions * controls.Count };
        string written = string.Concat(call.Modifiers.Select(modifier => $"{modifier.Name} @ ")) + gate.Name;
        return new ModifiedGate(written, gate, [.. controls], powers, cost, PhaseOfU) { Opaque = gate.Opaque };
    }

    private InputException Unknown(GateCall call)
    {
        // Of equally near names, one that takes these operands is the likelier.
        IEnumerable<string> known = gates
            .OrderBy(pair => (pair.Value.ParameterCount, pair.Value.QubitCount) != (call.Arguments.Length, call.Operands.Length))
            .Select(pair => pair.Key)
            .Concat(["qreg", "creg", "reset", "barrier", "measure", "qubit"]);
        return call.At.Error(
            $"unknown gate {PastedText.Quote(call.Name)}",
            Spelling.Suggestion(call.Name, known) ?? "a gate must be defined before it is used");
    }
}
