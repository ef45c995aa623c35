using Ttn.Circuits.Model;

namespace Ttn.Circuits.Passes;

/// <summary>The passes, in order. Each takes time linear in the circuit, and keeps what it does, global phase included.</summary>
internal static class Compiler
{
    /// <summary>These find what all shots share. They leave every gate as written, with its name and place.</summary>
    private static readonly Func<Circuit, Circuit>[] Lowering =
    [
        IdleResets.Drop,
        FinalMeasurements.Defer,
        SharedOpening.Unroll,
    ];

    /// <summary>These make fewer operations of lower rank. <see cref="LightCones"/> may cut a circuit before them.</summary>
    private static readonly Func<Circuit, Circuit>[] Simplifying =
    [
        CxSwaps.Recognize,
        PairFusion.Fuse,
        FanGrouping.Gather,
        circuit => GateRuns.Rewrite(circuit, Simplify),
    ];

    public static Circuit Lower(Circuit circuit) => Lowering.Aggregate(circuit, (before, pass) => pass(before));

    public static Circuit Simplify(Circuit lowered) => Simplifying.Aggregate(lowered, (before, pass) => pass(before));
}
