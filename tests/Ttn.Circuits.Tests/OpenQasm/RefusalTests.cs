using System.Text;
using Ttn.Circuits.Text;
using static Ttn.Circuits.Tests.OpenQasm.Programs;

namespace Ttn.Circuits.Tests.OpenQasm;

public class RefusalTests
{
    [Theory]
    [InlineData("x q[2];", 3, "out of range")]
    [InlineData("x q[-1];", 3, "out of range")]
    [InlineData("x q[0.5];", 5, "integer")]
    [InlineData("x w[0];", 3, "unknown register 'w'")]
    [InlineData("x c[0];", 3, "classical register")]
    [InlineData("cx q[1],q[1];", 9, "same qubit twice")]
    [InlineData("ccx q[1],r[0],q;", 15, "same qubit twice")]
    [InlineData("cx q,r;", 6, "same size")]
    [InlineData("cx q[0];", 1, "takes 2 qubits")]
    [InlineData("rx q[0];", 1, "takes 1 parameter,")]
    [InlineData("rx(1,5) q[0];", 1, "is given 2")]
    [InlineData("rx(1/0) q;", 5, "division by zero")]
    [InlineData("rx(1/1e999) q;", 6, "finite")]
    [InlineData("rx(sqrt(-1)) q;", 4, "finite")]
    [InlineData("rx(10^400) q;", 6, "finite")]
    [InlineData("rx(9^9^9^9) q;", 7, "finite")]
    [InlineData("rx(theta) q;", 4, "unknown name 'theta'")]
    [InlineData("rx(c) q;", 4, "classical bits")]
    [InlineData("rx(2pi) q;", 5, "found 'pi'")]
    [InlineData("measure r -> c;", 1, "as many bits")]
    [InlineData("if(q==1) x q;", 4, "quantum register")]
    [InlineData("if(c=1) x q;", 5, "c==1")]
    [InlineData("if(c==1) qreg w[1];", 10, "inside an 'if'")]
    [InlineData("if(1==2) oops q;", 10, "unknown gate")]
    [InlineData("creg q[1];", 1, "already declared")]
    [InlineData("x q[0]\nx q[1];", 7, "expected ';'")]
    [InlineData("x q; /* h q;", 6, "never closed")]
    [InlineData("gate f a { x a;", 10, "never closed")]
    [InlineData("gate h a { h a; }", 12, "recursive")]
    [InlineData("gate f a { g a; } gate g a { f a; }", 12, "unknown gate 'g'")]
    [InlineData("gate f a { x a; } gate f a { y a; }", 19, "already defined")]
    [InlineData("gate f a,a { }", 10, "used twice")]
    [InlineData("gate f a { x q; }", 14, "not one of this gate's qubits")]
    [InlineData("gate f a { rx(t) a; }", 15, "unknown name 't'")]
    [InlineData("gate f a,b { cx a,a; }", 19, "same qubit twice")]
    [InlineData("gate f a { qreg b[1]; }", 12, "only gates")]
    [InlineData("gate f(t) a { rx(1/t) a; } f(0) q;", 28, "in the definition at main.qasm:2:19")]
    [InlineData("opaque o a; gate f a { o a; } f q;", 31, "'o' is opaque")]
    [InlineData("defcalgrammar \"openpulse\";", 1, "'defcalgrammar' is pulse-level")]
    [InlineData("opaque cx a; cx q;", 14, "'cx' is opaque")]
    public void An_error_names_the_cause_and_the_place(string line, int column, string words)
    {
        InputException error = Refusal("qreg q[2]; qreg r[3]; creg c[2];\n" + line);
        Assert.Contains(words, error.Problem);
        Assert.Equal(new SourcePlace("main.qasm", 2, column, line.Split('\n')[0]), error.Place);
    }

    [Theory]
    [InlineData("", "is empty")]
    [InlineData("OPENQASM 2.0;", "no qubits")]
    [InlineData("OPENQASM 2.0; qubit[2] w;", "OpenQASM 3")]
    [InlineData("OPENQASM 4.0;", "version")]
    [InlineData("# Bell pair\nfrom qiskit import QuantumCircuit", "Python script")]
    public void A_text_that_is_no_circuit_is_named(string text, string words) => Assert.Contains(words, Refusal(text).Problem);

    [Theory]
    [InlineData("qreg q[2]; cnto q[0],q[1];", "cnot")]
    [InlineData("qreg q[2]; H q;", "h")]
    [InlineData("qreg q[2]; gate entangle a { } entagle q;", "entangle")]
    [InlineData("qreg q[2]; creg c[2]; mesure q -> c;", "measure")]
    [InlineData("qerg q[2];", "qreg")]
    [InlineData("openqasm 2.0;", "OPENQASM")]
    [InlineData("qreg data[2]; x date;", "data")]
    [InlineData("include \"qelib.inc\";", "qelib1.inc")]
    public void A_mistyped_name_suggests_the_nearest(string text, string meant) =>
        Assert.Equal($"did you mean '{meant}'?", Refusal(text).Hint);

    [Theory]
    [InlineData("qreg w[4000000000];", "qubits")]
    [InlineData("qreg w[1000000];", "qubits")]
    [InlineData("creg w[99999999999999999999];", "classical bits")]
    [InlineData("rx({(}1{)}) q;", "nesting")]
    [InlineData("rx({-}1) q;", "nesting")]
    [InlineData("rx({1^}1) q;", "nesting")]
    [InlineData("rx({sin(}1{)}) q;", "nesting")]
    [InlineData("x {q[}0{]};", "nesting")]
    [InlineData("{if(c==1)} x q;", "nesting")]
    [InlineData("rx({1+}1) q;", "chained operators")]
    [InlineData("if(c=={9}) x q;", "digits")]
    [InlineData("qreg w[999999]; {h w;}", "gates after expansion")]
    public void A_program_past_a_limit_is_refused_without_being_built(string pattern, string unit)
    {
        string[] parts = pattern.Split('{', '}');
        string text = string.Concat(parts.SelectMany((part, i) => Enumerable.Repeat(part, i % 2 == 0 ? 1 : 50_000)));
        long before = GC.GetAllocatedBytesForCurrentThread();
        Assert.Matches($"limit of .*{unit}", Refusal("qreg q[1]; creg c[1];" + text).Problem);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 20_000_000);
    }

    [Theory]
    [InlineData("x a;", 2, 100, "gates after expansion")]
    [InlineData("", 2, 100, "steps")]
    [InlineData("x a;", 1, 5000, "levels of gate definitions")]
    public void Towers_of_definitions_meet_a_limit(string bottom, int calls, int levels, string unit) =>
        Assert.Matches($"limit of .*{unit}", Refusal(Tower(bottom, calls, levels)).Problem);

    [Fact]
    public void A_program_at_the_limits_of_depth_is_read()
    {
        string sum = string.Join('+', Enumerable.Repeat("1", Limit.OperatorChain.Most));
        Assert.Single(Read(Tower($"rx({sum}) a;", 1, Limit.DefinitionDepth.Most - 1)).Instructions);
    }

    [Fact]
    public void A_mutated_program_gives_a_circuit_or_a_clean_error()
    {
        const string Seed = """
            OPENQASM 2.0; include "qelib1.inc"; qreg q[3]; creg c[3]; opaque o(t) a; // note
            gate f(t,u) a,b { rx(-t/2+sin(u)^2) a; barrier a; cx a,b; } /* note */
            f(pi,1.5e-1) q[0],q[2]; h q; measure q -> c; if(c==5) reset q[1]; if(c[0]!=1) { x q; }
            """;
        var random = new Random(1);
        int read = 0;
        for (int round = 0; round < 3000; round++)
        {
            int at = random.Next(Seed.Length - 8), from = random.Next(Seed.Length - 8);
            string text = Seed.Remove(at, random.Next(4)).Insert(at, Seed.Substring(from, random.Next(8)));
            Exception? error = Record.Exception(() => Read(text));
            Assert.True(error is null or InputException, $"{text}\n{error}");
            read += error is null ? 1 : 0;
        }

        Assert.InRange(read, 100, 2900);
    }

    private static string Tower(string bottom, int calls, int levels)
    {
        var text = new StringBuilder($"qreg q[1]; gate g0 a {{ {bottom} }}");
        for (int level = 1; level <= levels; level++)
            text.AppendJoin(' ', [$"gate g{level} a {{", .. Enumerable.Repeat($"g{level - 1} a;", calls), "}"]);
        return $"{text} g{levels} q;";
    }
}
