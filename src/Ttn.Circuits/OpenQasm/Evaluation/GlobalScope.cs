using System.Numerics;
using Ttn.Circuits.Model;
using Ttn.Circuits.OpenQasm.Syntax;
using Ttn.Circuits.Text;

namespace Ttn.Circuits.OpenQasm.Evaluation;

/// <summary>Consecutive qubits or bits: a whole register, or one element, which a broadcast repeats.</summary>
internal readonly record struct Operand(int Start, int Size, bool Whole)
{
    public int this[int turn] => Whole ? Start + turn : Start;
}

/// <summary>The registers of a program. Gates have names of their own, so a register may be called x.</summary>
internal sealed class GlobalScope : Scope
{
    private readonly Dictionary<string, Declared> registers = [];

    public int QubitCount { get; private set; }

    public int BitCount { get; private set; }

    public List<Register> ClassicalRegisters { get; } = [];

    public void Declare(RegisterDeclaration declaration)
    {
        (Position at, bool quantum, string name, Expression sizeExpression) = declaration;
        if (registers.TryGetValue(name, out Declared? earlier))
            throw at.Error($"the register {PastedText.Quote(name)} is already declared, on line {earlier.At.Place.Line}");
        BigInteger size = WholeNumber(sizeExpression, "a register's size");
        if (size < 0)
            throw sizeExpression.At.Error("a register's size cannot be negative");
        (int start, Limit limit) = quantum ? (QubitCount, Limit.Qubits) : (BitCount, Limit.Bits);
        if (start + size > limit.Most)
            throw limit.Exceeded($"the register {PastedText.Quote(name)}", at.Place);
        registers[name] = new Declared(at, quantum, start, (int)size);
        if (quantum)
        {
            QubitCount += (int)size;
        }
        else if (size > 0)
        {
            BitCount += (int)size;
            ClassicalRegisters.Add(new Register(name, start, (int)size));
        }
    }

    public Operand Qubits(Expression operand) => Resolve(operand, quantum: true);

    public Operand Bits(Expression operand) => Resolve(operand, quantum: false);

    protected override Value ValueOf(Identifier name)
    {
        if (!registers.TryGetValue(name.Name, out Declared? register) || register.Quantum)
        {
            if (Constant(name.Name) is { } constant)
                return constant;
            if (register is null)
                throw UnknownName(name, registers.Keys);
        }

        Operand bits = Bits(name);
        return register.Value ??= Value.OfBits(bits.Start, bits.Size);
    }

    protected override Value ValueOf(Indexed element) => Value.OfBits(Bits(element).Start, 1);

    private Operand Resolve(Expression operand, bool quantum)
    {
        string name = operand is Indexed indexed ? indexed.Name : ((Identifier)operand).Name;
        if (!registers.TryGetValue(name, out Declared? register))
            throw UnknownRegister(operand.At, name, quantum);
        if (register.Quantum != quantum)
        {
            throw operand.At.Error(quantum
                ? $"{PastedText.Quote(name)} is a classical register, but qubits are needed here"
                : $"{PastedText.Quote(name)} is a quantum register, but classical bits are needed here");
        }

        if (operand is not Indexed element)
            return new Operand(register.Start, register.Size, Whole: true);
        BigInteger index = WholeNumber(element.Index, "an index");
        if (index.Sign < 0 || index >= register.Size)
        {
            throw operand.At.Error(
                $"index {index} is out of range: {PastedText.Quote(name)} has size {register.Size}", "indices count from 0");
        }

        return new Operand(register.Start + (int)index, 1, Whole: false);
    }

    private InputException UnknownRegister(Position at, string name, bool quantum) => at.Error(
        $"unknown register {PastedText.Quote(name)}",
        Spelling.Suggestion(name, registers.Where(pair => pair.Value.Quantum == quantum).Select(pair => pair.Key))
            ?? $"declare it first with {(quantum ? "qreg" : "creg")}");

    private sealed record Declared(Position At, bool Quantum, int Start, int Size)
    {
        /// <summary>Shared by every condition on the register, since its list of bits may be long.</summary>
        public Value? Value { get; set; }
    }
}
