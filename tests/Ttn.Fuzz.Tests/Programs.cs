namespace Ttn.Fuzz.Tests;

/// <summary>Short valid programs that between them use the whole language.</summary>
internal static class Programs
{
    public static readonly string[] All =
    [
        """
        OPENQASM 2.0;
        include "hqslib1.inc";
        gate g(a, b) x { reset x; U1q(b, 0) x; } opaque delay_1(t) x;
        qreg q[3]; creg c[3]; g(1+2j, 1) q; mcx q[0], q[1], q[2]; gphase(1) q[0]; delay_1(2) q; barrier q,;
        measure q -> c; c = (c ^ 5) << 1; c[0] = ~c[1]; if (c >= 2) ZZ() q[0], q[1];
        """,
        """
        OPENQASM 3.0;
        qubit[2] q; bit a; bit b; let c = {a, b}; gate none(p) { }
        gate g(t) x { U(t, 0, 1) x; gphase(-t/2); none; } ctrl @ g(1) q[0], q[1]; pow(0.5) @ U(1, 2, 3) q[0];
        #pragma braket result expectation h(q[0]) @ hermitian([[1, 1im], [-1im, 0]]) q[1]
        #pragma braket result expectation z all
        #pragma braket result amplitude "01", "11"
        #pragma braket result density_matrix q[1], q[0]
        """,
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
        """
        OPENQASM 3.0;
        include "stdgates.inc";
        qubit[4] q; bit[4] c; const int n = 3;
        for int i in [0:n - 1] { cx q[i], q[i + 1]; }
        for uint[8] j in {0, 2} rz(j * τ / 4) q[j];
        let part = q[0:2:3] ++ q[{1}]; h part; x q[-1];
        c[0:1] = measure q[2:3];
        """,
        """
        OPENQASM 3;
        gate turn(θ) a, b { ctrl @ rx(θ) a, b; gphase(-θ / 2); }
        qubit[3] q; qubit r;
        inv @ pow(2) @ turn(0.5) q[0], r; negctrl(2) @ x q[0], q[1], r;
        pow(0.5) @ swap q[1], q[2]; ctrl @ gphase(pi) r;
        box { delay[10ns] q; barrier; }
        """,
        """
        OPENQASM 3;
        def flip(qubit a, float[64] t) -> bit { ry(t) a; return measure a; }
        def twice(int k) -> int { if (k > 2) { return k; } return 2 * k; }
        qubit[2] q; bit[2] c; bit b;
        b = flip(q[0], 1.5); rx(twice(1)) q[1];
        while (b) { reset q[0]; b = measure q[0]; }
        c = measure q;
        if (c[0] && !c[1]) x q[0]; else { z q[1]; }
        switch (int(c)) { case 0, 1 { x q[0]; } default { h q[1]; } }
        """,
        """
        OPENQASM 3;
        qubit[2] q; bit[4] c = "0101"; int[8] k = 0x1F % 3; uint[4] u = 0b11 << 1; bool f = true;
        float x1 = arccos(0.5) ** 2; angle[8] a = pi / 2;
        k += 2; u = (u >> 1) ^ (3 & u) | 1;
        while (k < 6) { k += 1; if (k == 5) continue; if (!f) break; rx(float(k) / 3 + x1) q[k % 2]; }
        rz(a) q[0]; if (uint[4](c) >= 5) h q;
        """,
        """
        OPENQASM 3;
        bit[2] c; h $0; cx $0, $3; c[0] = measure $0; if (c[0] == 1) { x $3; } c[1] = measure $3;
        """,
    ];

    public static string? Include(string path) => path switch
    {
        "lib/a.inc" => "include \"../b.inc\"; gate mine a { other a; }",
        "b.inc" => "gate other a { h a; }",
        _ => null,
    };
}
