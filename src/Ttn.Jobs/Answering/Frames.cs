using System.IO.Hashing;
using System.Runtime.InteropServices;
using Ttn.Circuits.Cliffords;
using Ttn.Circuits.Model;
using Ttn.Jobs.Requests;
using Ttn.Planning.Plans;

namespace Ttn.Jobs.Answering;

/// <summary>What a frame is worked out for. Shots can be had in two ways: see <see cref="CliffordFrame.ForShots"/>.</summary>
internal enum FramedOutput : byte
{
    Shots = 1,
    ShotsOneByOne = 2,
    Observables = 3,
    Probabilities = 4,
}

/// <summary>A job behind a Clifford frame, as one part for each kind of output, and what those would cost.</summary>
internal sealed class Frames(CompiledRequest compiled, RunOptions options)
{
    /// <summary>Unless it has few rotations, a frame is worked out only for this share of the plain circuit's bound.</summary>
    private const double ShareOfBound = 0.02;

    /// <summary>A frame that the cap cuts far less than the plain circuit may take this many times as long.</summary>
    private const double WorthOfAccuracy = 100;

    /// <summary>If the shots' state has more wires than this, they are also tried one by one.</summary>
    private const int MostForAllShots = 16;

    private readonly Circuit circuit = compiled.Circuit;
    private readonly Questions questions = compiled.Questions;
    private readonly Lazy<Census?> glance = new(() => Census.AtAGlance(compiled.Circuit));
    private readonly Dictionary<FramedOutput, Part> parts = [];
    private readonly Dictionary<int, (Part[] Parts, double Seconds, double ExcessBits)> byCap = [];
    private (bool IsTaken, Census? Census) count;

    private Census? Census => (count = count.IsTaken ? count : (true, glance.Value?.Closely())).Census;

    private bool MayAnswer => options is { CliffordFrame: true, Report: false, Tree.Kind: TreeKind.Auto }
        && !questions.NeedFinalState && !(circuit.IsDynamic && questions.Probabilities.Count > 0);

    private int Forks => parts.Values.First().Frame!.Value.Framed.Forks;

    /// <summary>
    /// Counted seconds, as a <see cref="Rival"/> to all branches. Infinite if there is no frame, none worth finding, or only one
    /// that the cap may cut while the plain circuit may be exact.
    /// </summary>
    public double SecondsAt(int? cap, double atMost, double excessBits = 0)
    {
        if (!MayAnswer || atMost < PilotLimits.SecondsWorthSearching || glance.Value is not { } rough)
            return double.PositiveInfinity;
        int measured = (questions.Shots > 0 ? circuit.FinalMeasurements.Count : 0) + questions.Probabilities.Count;
        bool hasFewRotations = rough.Rotations <= 64 + rough.Collapses + circuit.Opening.Count / 64;
        if (FrameCosts.OfCompiling(rough, measured) > (hasFewRotations ? 1 : ShareOfBound) * atMost || Census is null)
            return double.PositiveInfinity;
        (_, double seconds, double own) = At(cap);
        if (excessBits == 0)
            return own > 0 ? double.PositiveInfinity : seconds;

        // Clifford gates make equal Schmidt values, of which a cap drops a great share at every gate.
        bool isMostlyClifford = 16 * Census.Rotations < circuit.Opening.Count + circuit.Instructions.Count;
        return isMostlyClifford || own < excessBits / 2 ? seconds / WorthOfAccuracy : seconds;
    }

    /// <summary>Whether it beats the plain circuit even if that needs no arithmetic, so that nothing need be planned.</summary>
    public bool IsSureToWin(int? cap) => MayAnswer
        && SecondsAt(cap, FrameCosts.LeastOfPlain(circuit, MostForks(), ShotsAt(cap))) is < double.PositiveInfinity and var own
        && own < FrameCosts.LeastOfPlain(circuit, Forks, ShotsAt(cap));

    public Rival RivalAt(int? cap) => (atMost, excessBits) =>
    {
        double own = SecondsAt(cap, atMost * FrameCosts.PlainBranches(circuit, MostForks(), ShotsAt(cap)), excessBits);
        return double.IsFinite(own) ? own / FrameCosts.PlainBranches(circuit, Forks, ShotsAt(cap)) : own;
    };

    public Part[] PartsAt(int? cap) => At(cap).Parts;

    public Part PartFor(FramedOutput output)
    {
        if (parts.TryGetValue(output, out Part? known))
            return known;
        FramedCircuit framed = output switch
        {
            FramedOutput.Observables => CliffordFrame.ForObservables(Census!, questions.Observables),
            FramedOutput.Probabilities => CliffordFrame.ForProbabilities(Census!, questions.Probabilities),
            _ => CliffordFrame.ForShots(Census!, output == FramedOutput.ShotsOneByOne),
        };
        int[] listed = output == FramedOutput.Probabilities ? framed.Sampled : [];
        return parts[output] = new Part(framed.Circuit, framed.Sums, listed, questions.Seed)
        {
            Name = $"frame {output} {Digest(framed.Circuit)}",
            Frame = (output, framed),
        };
    }

    /// <summary>A checkpoint holds a state of this circuit, so the part's name must pin it down.</summary>
    private static ulong Digest(Circuit left)
    {
        var hash = new XxHash3();
        foreach (Operation operation in left.AllOperations())
        {
            var rotation = operation as PauliRotation;
            IEnumerable<int> axes = rotation?.Factors.Select(one => (int)one.Pauli) ?? [];
            hash.Append(MemoryMarshal.AsBytes<int>([.. operation.Qubits, .. axes]));
            hash.Append(MemoryMarshal.AsBytes<Complex>((operation as Gate)?.Matrix ?? [rotation!.Plus, rotation.Minus]));
        }

        return hash.GetCurrentHashAsUInt64();
    }

    private int MostForks() => circuit.Instructions.Count(one => one is Collapse);

    /// <summary>Where bonds are cut, the choice decides the state, and so must not depend on the shots.</summary>
    private int ShotsAt(int? cap) =>
        cap is null && options.Cutoff <= RunOptions.DefaultCutoff ? questions.ShotsWalked : OutputOptions.DefaultShots;

    private (Part[] Parts, double Seconds, double ExcessBits) At(int? cap)
    {
        if (byCap.TryGetValue(cap ?? 0, out (Part[], double, double) known))
            return known;
        (Part Part, FrameCost Cost) Costed(FramedOutput output)
        {
            (Part part, FramedCircuit framed) = (PartFor(output), PartFor(output).Frame!.Value.Framed);
            FrameCost cost = FrameCosts.OfRunning(framed, ShotsAt(cap), () => compiled.ModelOf(part.Circuit, TreeKind.Auto, cap));

            // What has been promised as exact must not be cut.
            return (part with { IsVector = framed.IsStacked || (cap is not null && cost.ExcessBits is null) }, cost);
        }

        List<(Part Part, FrameCost Cost)> all = [];
        if (questions.Shots > 0)
        {
            all.Add(Costed(FramedOutput.Shots));
            if (all[0].Part.Circuit.QubitCount > (all[0].Part.Circuit.IsDynamic ? 0 : MostForAllShots)
                && all[0].Cost.Seconds > PilotLimits.SecondsWorthSearching
                && Costed(FramedOutput.ShotsOneByOne) is var other && other.Cost.Seconds < all[0].Cost.Seconds)
                all[0] = other;
        }

        if (questions.Observables.Length > 0)
            all.Add(Costed(FramedOutput.Observables));
        if (questions.Probabilities.Count > 0)
            all.Add(Costed(FramedOutput.Probabilities));
        return byCap[cap ?? 0] =
            ([.. all.Select(one => one.Part)], all.Sum(one => one.Cost.Seconds), all.Max(one => one.Cost.ExcessBits ?? 0));
    }
}
