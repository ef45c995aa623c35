using Ttn.Circuits.Model;

namespace Ttn.Circuits.Passes;

/// <summary>The passes, in order. Each takes time linear in the circuit, and keeps what it does, global phase included.</summary>
internal static class Compiler
{
    /// <summary>These find what all shots share. Apart from dense layers of CX, they leave every gate as written.</summary>
    private static readonly Func<Circuit, Circuit>[] Lowering =
    [
        IdleResets.Drop,
        FinalMeasurements.Defer,
        MeasureErrors.Unfold,
        SharedOpening.Unroll,
        CxNetworks.Thin,
    ];

    /// <summary>These make fewer gates, and make no fans. <see cref="LightCones"/> may cut a circuit after them.</summary>
    private static readonly Func<Circuit, Circuit>[] Fusing =
    [
        ConservingCalls.Fuse,
        CxSwaps.Recognize,
        PauliLadders.Recognize,
        PairFusion.Fuse,
        circuit => circuit.StartsAnywhere ? circuit : KnownBits.Propagate(circuit),
    ];

    /// <summary>These make operations of them that take one step each.</summary>
    private static readonly Func<Circuit, Circuit>[] Grouping =
    [
        FanGrouping.Gather,
        circuit => GateRuns.Rewrite(circuit, Simplify),
    ];

    public static Circuit Lower(Circuit circuit) => Run(Lowering, circuit);

    public static Circuit Fuse(Circuit lowered) => Run(Fusing, lowered);

    public static Circuit Simplify(Circuit lowered) => Run(Grouping, Fuse(lowered));

    private static Circuit Run(Func<Circuit, Circuit>[] passes, Circuit circuit) =>
        passes.Aggregate(circuit, (before, pass) => pass(before));
}
