using Ttn.Circuits.Text;

namespace Ttn.Circuits.OpenQasm.Evaluation;

/// <summary>The qubits and variables in scope. Gates have names of their own, so a register may be called x.</summary>
internal sealed class Names
{
    private readonly Dictionary<string, Binding> visible = [];
    private readonly Stack<string> declared = [];
    private int depth, subroutineDepth;

    public bool AtTopLevel => depth == 0;

    public IEnumerable<string> All => visible.Keys;

    /// <summary>A subroutine sees its own names, and the program's constants and qubits.</summary>
    public Symbol? Find(string name)
    {
        Binding? binding = visible.GetValueOrDefault(name);
        while (binding is not null && binding.Depth < subroutineDepth && !(binding.Depth == 0 && IsFixed(binding.Symbol)))
            binding = binding.Hidden;
        return binding?.Symbol;
    }

    public void Declare(string name, Symbol symbol, Position at)
    {
        if (visible.TryGetValue(name, out Binding? hidden) && hidden.Depth == depth)
            throw at.Error($"{PastedText.Quote(name)} is already declared, on line {hidden.At.Place.Line}");
        visible[name] = new Binding(symbol, at, depth, hidden);
        declared.Push(name);
    }

    /// <summary>Opens a scope, which lasts until the result is disposed.</summary>
    public Scope Open(bool subroutine = false)
    {
        var scope = new Scope(this, declared.Count, subroutineDepth);
        depth++;
        subroutineDepth = subroutine ? depth : subroutineDepth;
        return scope;
    }

    private static bool IsFixed(Symbol symbol) =>
        symbol is Qubits or Variable { IsConstant: true } or ArrayView { Cells: [{ IsConstant: true }, ..] };

    internal readonly struct Scope(Names names, int count, int outerSubroutine) : IDisposable
    {
        public void Dispose()
        {
            while (names.declared.Count > count)
            {
                string name = names.declared.Pop();
                if (names.visible[name].Hidden is { } hidden)
                    names.visible[name] = hidden;
                else
                    names.visible.Remove(name);
            }

            (names.depth, names.subroutineDepth) = (names.depth - 1, outerSubroutine);
        }
    }

    private sealed record Binding(Symbol Symbol, Position At, int Depth, Binding? Hidden);
}
