using Ttn.Circuits.Gates;
using Ttn.Circuits.Model;
using Ttn.Circuits.Tests.OpenQasm;

namespace Ttn.Circuits.Tests.Gates;

public class StandardGateTests
{
    private const string Prelude = """
        gate turn(t) q { p(t) q; x q; p(t) q; x q; } // the global phase exp(it)
        gate ccp(t) a,b,c { cp(t/2) b,c; cx a,b; cp(-t/2) b,c; cx a,b; cp(t/2) a,c; }
        gate c3p(t) a,b,c,d { cp(t/2) c,d; ccx a,b,c; cp(-t/2) c,d; ccx a,b,c; ccp(t/2) a,b,d; }
        gate c4p(t) a,b,c,d,e { cp(t/2) d,e; c3x a,b,c,d; cp(-t/2) d,e; c3x a,b,c,d; c3p(t/2) a,b,c,e; }
        qreg a[1]; qreg b[1]; qreg c[1]; qreg d[1]; qreg e[1];
        """;

    /// <summary>Every gate in terms of simpler ones, down to U and CX.</summary>
    private static readonly Dictionary<string, string> Decompositions = new()
    {
        ["id a"] = "",
        ["u0(3) a"] = "",
        ["x a"] = "U(pi,0,pi) a;",
        ["y a"] = "U(pi,pi/2,pi/2) a;",
        ["z a"] = "U(0,0,pi) a;",
        ["h a"] = "U(pi/2,0,pi) a;",
        ["p(.7) a"] = "U(0,0,.7) a;",
        ["s a"] = "p(pi/2) a;",
        ["sdg a"] = "p(-pi/2) a;",
        ["t a"] = "p(pi/4) a;",
        ["tdg a"] = "p(-pi/4) a;",
        ["sx a"] = "h a; s a; h a;",
        ["sxdg a"] = "h a; sdg a; h a;",
        ["u2(.7,.3) a"] = "U(pi/2,.7,.3) a;",
        ["u(.7,.3,.2) a"] = "rz(.2) a; ry(.7) a; rz(.3) a; turn(.25) a;",
        ["rx(.7) a"] = "U(.7,-pi/2,pi/2) a;",
        ["ry(.7) a"] = "U(.7,0,0) a;",
        ["rz(.7) a"] = "p(.7) a; turn(-.35) a;",
        ["r(.7,.3) a"] = "rz(-.3) a; rx(.7) a; rz(.3) a;",
        ["cx a,b"] = "h a; h b; CX b,a; h a; h b;",
        ["cy a,b"] = "sdg b; cx a,b; s b;",
        ["cz a,b"] = "h b; cx a,b; h b;",
        ["ch a,b"] = "ry(-pi/4) b; cz a,b; ry(pi/4) b;",
        ["cp(.7) a,b"] = "p(.35) a; p(.35) b; cx a,b; p(-.35) b; cx a,b;",
        ["cs a,b"] = "cp(pi/2) a,b;",
        ["csdg a,b"] = "cp(-pi/2) a,b;",
        ["csx a,b"] = "h b; cs a,b; h b;",
        ["crx(.7) a,b"] = "h b; crz(.7) a,b; h b;",
        ["cry(.7) a,b"] = "ry(.35) b; cx a,b; ry(-.35) b; cx a,b;",
        ["crz(.7) a,b"] = "rz(.35) b; cx a,b; rz(-.35) b; cx a,b;",
        ["cu3(.7,.3,.2) a,b"] = "cp(.2) a,b; cry(.7) a,b; cp(.3) a,b;",
        ["cu(.7,.3,.2,.9) a,b"] = "p(.9) a; cu3(.7,.3,.2) a,b;",
        ["swap a,b"] = "cx a,b; cx b,a; cx a,b;",
        ["iswap a,b"] = "swap a,b; cz a,b; s a; s b;",
        ["dcx a,b"] = "cx a,b; cx b,a;",
        ["rzz(.7) a,b"] = "cx a,b; rz(.7) b; cx a,b;",
        ["rzx(.7) a,b"] = "h b; rzz(.7) a,b; h b;",
        ["rxx(.7) a,b"] = "h a; rzx(.7) a,b; h a;",
        ["ryy(.7) a,b"] = "sdg a; sdg b; rxx(.7) a,b; s a; s b;",
        ["ecr a,b"] = "rzx(pi/4) a,b; x a; rzx(-pi/4) a,b;",
        ["xx_plus_yy(.7,.3) a,b"] = "rz(.3) a; rxx(.35) a,b; ryy(.35) a,b; rz(-.3) a;",
        ["xx_minus_yy(.7,.3) a,b"] = "rz(-.3) b; rxx(.35) a,b; ryy(-.35) a,b; rz(.3) b;",
        ["ccz a,b,c"] = "ccp(pi) a,b,c;",
        ["ccx a,b,c"] = "h c; ccz a,b,c; h c;",
        ["cswap a,b,c"] = "cx c,b; ccx a,b,c; cx c,b;",
        ["rccx a,b,c"] = "h c; t c; cx b,c; tdg c; cx a,c; t c; cx b,c; tdg c; h c;",
        ["rc3x a,b,c,d"] = "h d; t d; cx c,d; tdg d; h d; cx a,d; t d; cx b,d; tdg d; cx a,d; t d; cx b,d; tdg d;"
            + "h d; t d; cx c,d; tdg d; h d;",
        ["c3x a,b,c,d"] = "h d; c3p(pi) a,b,c,d; h d;",
        ["c3sqrtx a,b,c,d"] = "h d; c3p(pi/2) a,b,c,d; h d;",
        ["c4x a,b,c,d,e"] = "h e; c4p(pi) a,b,c,d,e; h e;",
    };

    public static TheoryData<string> Calls => [.. Decompositions.Keys];

    [Theory]
    [MemberData(nameof(Calls))]
    public void A_gate_equals_its_decomposition_with_the_global_phase(string call) =>
        Programs.AssertSameUnitary(Prelude + Decompositions[call], $"{Prelude}{call};");

    [Fact]
    public void Every_gate_has_a_decomposition_under_one_of_its_names()
    {
        var covered = Decompositions.Keys.Select(call => StandardGate.ByName[call.Split('(', ' ')[0]] with { Name = "" });
        Assert.All(StandardGate.ByName.Values, gate => Assert.Contains(gate with { Name = "" }, covered));
    }

    [Fact]
    public void Every_matrix_is_unitary() => Assert.All(StandardGate.ByName.Values, gate =>
    {
        Complex[][] rows = [.. gate.Matrix([.. new[] { 0.7, -1.9, 2.3, 0.4 }.Take(gate.Parameters)]).Chunk(1 << gate.Targets)];
        Assert.Equal(1 << gate.Targets, rows.Length);
        foreach ((Complex[] a, Complex[] b) in rows.SelectMany(a => rows.Select(b => (a, b))))
        {
            Complex product = a.Zip(b, (x, y) => x * Complex.Conjugate(y)).Aggregate(Complex.Add);
            Assert.Equal(0, (product - (a == b ? 1 : 0)).Magnitude, 1e-14);
        }
    });

    [Fact]
    public void U_has_the_phases_of_Qiskit()
    {
        Complex[] expected = [Math.Sqrt(0.75), 0.5, new(0, 0.5), new(0, -Math.Sqrt(0.75))];
        Complex[] actual = StandardGate.ByName["U"].Matrix([Math.PI / 3, Math.PI / 2, Math.PI]);
        Assert.All(expected.Zip(actual), pair => Assert.Equal(0, (pair.First - pair.Second).Magnitude, 1e-15));
    }

    [Fact]
    public void The_first_qubits_are_controls()
    {
        Gate gate = StandardGate.ByName["cswap"].On([4, 2, 7]);
        Assert.Equal([new Control(4)], gate.Controls);
        Assert.Equal([2, 7], gate.Targets);
        Assert.Same(Matrices.Swap, gate.Matrix);
    }
}
