using Ttn.Circuits.Model;
using Ttn.Circuits.OpenQasm;
using Ttn.Circuits.Text;
using Ttn.Reference;

namespace Ttn.Circuits.Tests.OpenQasm;

/// <summary>Reads programs that are written in a test.</summary>
internal static class Programs
{
    public static Circuit Read(string text) => QasmProgram.Read(new("main.qasm", text)).Bind();

    public static InputException Refusal(string text) => Assert.Throws<InputException>(() => Read(text));

    /// <summary>The image of each basis state in turn.</summary>
    public static Complex[] Unitary(string text)
    {
        Circuit circuit = Read(text);
        int side = 1 << circuit.QubitCount;
        return [.. Enumerable.Range(0, side).SelectMany(basis =>
        {
            var state = new DenseState([.. Enumerable.Range(0, side).Select(i => new Complex(i == basis ? 1 : 0, 0))]);
            foreach (Instruction instruction in circuit.Instructions)
                state.Apply((Operation)instruction);
            return state.Amplitudes;
        })];
    }

    /// <summary>Global phase included.</summary>
    public static void AssertSameUnitary(string expected, string actual)
    {
        Complex[] a = Unitary(expected), b = Unitary(actual);
        Assert.Equal(a.Length, b.Length);
        Assert.InRange(new DenseState(a).Distance(b), 0, 1e-12);
    }
}
