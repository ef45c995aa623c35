namespace Ttn.Fuzz.Tests;

/// <summary>Short valid programs that between them use the whole language.</summary>
internal static class Programs
{
    public static readonly string[] All =
    [
        """
        OPENQASM 2.0;
        include "qelib1.inc";
        qreg q[3]; creg c[3];
        h q[0]; cx q[0], q[1]; ccx q[0], q[1], q[2]; // a comment
        u3(pi/2, -0.5e-1, 2^3) q; barrier q;
        measure q -> c;
        """,
        """
        include "lib/a.inc";
        gate inner(t, u) a, b { rz(sin(t) * u + ln(2) / sqrt(3)) a; CX a, b; barrier a; }
        gate outer(t) a, b { inner(t, -t ** 2) b, a; U(t, 0, π) a; mine b; }
        opaque box(x) a;
        qreg a[2]; qreg b[2]; /* two */ outer(1) a, b; cx a[0], b;
        """,
        """
        qreg q[2]; creg c[2]; creg d[70];
        measure q[0] -> c[1]; reset q;
        if (c == 2) x q[1];
        if (d[0] != 1) { rzz(1) q[0], q[1]; if (c >= 1) measure q[1] -> d[69]; }
        """,
    ];

    public static string? Include(string path) => path switch
    {
        "lib/a.inc" => "include \"../b.inc\"; gate mine a { other a; }",
        "b.inc" => "gate other a { h a; }",
        _ => null,
    };
}
