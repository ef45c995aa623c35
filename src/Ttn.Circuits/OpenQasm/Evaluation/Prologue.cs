using System.Numerics;
using Ttn.Circuits.Model;
using Ttn.Circuits.OpenQasm.Expansion;

namespace Ttn.Circuits.OpenQasm.Evaluation;

/// <summary>
/// The values that variables had when they stopped being known. No shot looks at a variable's bits before that, so they can be
/// written early, where every shot passes: at the start of the program, or of each turn of the loop that declares the variable.
/// </summary>
/// <param name="repeats">Whether it is a loop's. The program's finds all bits 0.</param>
internal sealed class Prologue(bool repeats)
{
    private readonly List<(int[] Places, BigInteger Pattern)> values = [];

    public void Add(int[] places, BigInteger pattern)
    {
        if (repeats || !pattern.IsZero)
            values.Add((places, pattern));
    }

    public void Expand(GateSink output)
    {
        if (values.Count == 0)
            return;
        int[] writes = [.. values.SelectMany(value => value.Places)];
        output.Add(new Compute(bits => values.ForEach(value => Memory.Store(bits, value.Places, value.Pattern)), [], writes));
    }
}
