using Ttn.Circuits.OpenQasm.Syntax;
using Ttn.Circuits.Text;

namespace Ttn.Circuits.OpenQasm.Evaluation;

/// <summary>The inside of one application of a defined gate, where only its parameters are seen.</summary>
internal sealed class GateScope(Dictionary<string, int> parameters, double[] angles) : Scope
{
    /// <summary>Checks the names in an expression of a gate that may never be applied, and counts its nodes.</summary>
    public static int Check(Expression expression, Dictionary<string, int> parameters) => 1 + expression switch
    {
        Identifier name when !parameters.ContainsKey(name.Name) && Constant(name.Name) is null =>
            throw UnknownName(name, parameters.Keys),
        Indexed element => throw NoRegisters(element),
        Binary binary => Check(binary.Left, parameters) + Check(binary.Right, parameters),
        Negation minus => Check(minus.Operand, parameters),
        FunctionCall call when Arithmetic.Function(call) is not null => Check(call.Argument, parameters),
        _ => 0,
    };

    public static InputException NoRegisters(Expression element) =>
        element.At.Error("a gate's body cannot index a register", "use the names in the gate's first line");

    protected override Value ValueOf(Identifier name) => parameters.TryGetValue(name.Name, out int index)
        ? new Value(angles[index])
        : Constant(name.Name) ?? throw UnknownName(name, parameters.Keys);

    protected override Value ValueOf(Indexed element) => throw NoRegisters(element);
}
