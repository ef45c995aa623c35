using System.Globalization;
using Ttn.Circuits.Model;
using Ttn.Circuits.Text;
using static Ttn.Circuits.Tests.OpenQasm.Programs;

namespace Ttn.Circuits.Tests.OpenQasm;

public class QasmProgramTests
{
    [Theory]
    [InlineData("1/2", 0.5)]
    [InlineData("1-2-1.5", -2.5)]
    [InlineData("8/4/2", 1)]
    [InlineData("1+2*3/4", 2.5)]
    [InlineData("-1.5^2", -2.25)]
    [InlineData("2^-1*3", 1.5)]
    [InlineData("2^3^0", 2)]
    [InlineData("2**-2", 0.25)]
    [InlineData("pi*-0.5", -Math.PI / 2)]
    [InlineData("1/-2/4", -0.125)]
    [InlineData("-1+ +2", 1)]
    [InlineData("π/(1+1)", Math.PI / 2)]
    [InlineData("1e-1+.5+1.+2.5E-1", 1.85)]
    [InlineData("ln(exp(2))-sqrt(4)+sin(pi/6)+cos(0)+tan(pi/4)", 2.5)]
    [InlineData("asin(1)+acos(0)-atan(1)", 0.75 * Math.PI)]
    public void Expressions_follow_the_usual_rules(string expression, double expected) =>
        Assert.Equal(expected, ((Gate)Read($"qreg q[1]; p({expression}) q;").Instructions[0]).Matrix[3].Phase, 1e-14);

    [Theory]
    [InlineData("cx a,b;", "cx a[0],b[0]; cx a[1],b[1];")]
    [InlineData("ch a[1],b;", "ch a[1],b[0]; ch a[1],b[1];")]
    [InlineData("gate g(t,u) x,y { ry(t-u) y; barrier x,y; cx y,x; } gate f(u) x,y { g(2*u,u) y,x; } f(1) a,b[0];",
        "ry(1) a[0]; cx a[0],b[0]; ry(1) a[1]; cx a[1],b[0];")]
    [InlineData("gate rzz(t) p,q { rx(t) q; } rzz(1) a,b;", "rx(1) b;")]
    [InlineData("gate f q { h q; } gate h q { x q; } f a; h b;", "h a; x b;")]
    [InlineData("gate f() q { h q; } gate f() q { h q; } f() a;", "h a;")]
    [InlineData("gate f(pi) q { rx(pi) q; } f(1) a;", "rx(1) a;")]
    [InlineData("gate pow q { } gate ctrl q { x q; } pow a; ctrl b;", "x b;")]
    [InlineData("opaque magic(t) q; opaque delay(t) q; opaque ecr p,q; delay(9) a; ecr a,b;", "ecr a,b;")]
    [InlineData("/* h a; */ x // h b;\n a;; barrier a,b[0]; barrier; qreg none[0]; h none;", "x a;")]
    public void A_program_means_the_same_as_its_plain_form(string program, string plain) =>
        AssertSameUnitary("qreg a[2]; qreg b[2];" + plain, "OPENQASM 2.0; qreg a[2]; qreg b[2];" + program);

    [Fact]
    public void Registers_are_numbered_as_declared_and_may_share_a_name_with_a_gate()
    {
        Circuit circuit = Read("qreg x[2]; creg bit[3]; qreg input[2]; creg c[2];\nx x[1];\nmeasure input -> c;\n  reset x;");
        Assert.Equal((4, 5), (circuit.QubitCount, circuit.BitCount));
        Assert.Equal([new Register("bit", 0, 3), new Register("c", 3, 2)], circuit.Registers);
        SourcePlace third = new("main.qasm", 3, 1, "measure input -> c;"), fourth = new("main.qasm", 4, 3, "  reset x;");
        Assert.Equal(
            [new Measure(2, 3, third), new Measure(3, 4, third), new Reset(0, fourth), new Reset(1, fourth)],
            circuit.Instructions.Skip(1));
    }

    [Theory]
    [InlineData("c==0", new int[0], true)]
    [InlineData("c==0", new[] { 70 }, false)]
    [InlineData("c==6", new[] { 1, 2 }, true)]
    [InlineData("c==604462909807314587353088", new[] { 79 }, true)]
    [InlineData("c==604462909807314587353088", new[] { 0, 79 }, false)]
    [InlineData("c==2^79+1", new[] { 79 }, false)]
    [InlineData("c==2^80", new int[0], false)]
    [InlineData("c[3]==1", new[] { 3, 4 }, true)]
    [InlineData("c[3]!=c[4]", new[] { 3, 4 }, false)]
    [InlineData("c>=5", new[] { 0, 2 }, true)]
    public void A_condition_jumps_over_its_statement_unless_it_holds(string condition, int[] ones, bool holds)
    {
        Circuit circuit = Read($"qreg q[3]; creg pad[5]; creg c[80]; if({condition}) x q; h q[0];");
        var bits = new ClassicalBits(circuit.BitCount) { [4] = true };
        Array.ForEach(ones, one => bits[5 + one] = true);
        var jump = (Jump)circuit.Instructions[0];
        Assert.Equal((4, !holds), (jump.Target, jump.Condition(bits)));
    }

    [Fact]
    public void A_condition_lists_the_bits_it_reads()
    {
        Circuit circuit = Read("qreg q[1]; creg a[2]; creg b[2]; if(b==1) x q; if(a[1]==b[0]) x q;");
        Assert.Equal([[2, 3], [1, 2]], circuit.Instructions.OfType<Jump>().Select(jump => jump.Reads));
    }

    [Fact]
    public void Large_and_small_statements_keep_their_order_and_their_jumps()
    {
        Circuit circuit = Read("qreg q[50]; creg c[50]; h q; if(c==1) measure q -> c; x q[7]; if(c==2) reset q[1]; reset q;");
        Assert.Equal(
            $"{new string('G', 50)}J{new string('M', 50)}GJ{new string('R', 51)}",
            string.Concat(circuit.Instructions.Select(instruction => instruction.GetType().Name[0])));
        Assert.Equal([101, 104], circuit.Instructions.OfType<Jump>().Select(jump => jump.Target));
    }

    [Fact]
    public void Pasted_text_reads_like_the_clean_one() => AssertSameUnitary(
        "qreg q[1]; rx(-1) q; h q;", "\uFEFFinclude “qelib1.inc”;\r\nqreg\u00A0q[1]; // é\rrx(\u22121)\tq;\u200B h q;");

    [Fact]
    public void Decimal_points_do_not_depend_on_the_locale()
    {
        CultureInfo before = CultureInfo.CurrentCulture, commas = (CultureInfo)before.Clone();
        (commas.NumberFormat.NumberDecimalSeparator, commas.NumberFormat.NumberGroupSeparator) = (",", ".");
        CultureInfo.CurrentCulture = commas;
        try
        {
            AssertSameUnitary("qreg q[1]; rx(3/2) q;", "qreg q[1]; rx(1.5) q;");
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }
}
