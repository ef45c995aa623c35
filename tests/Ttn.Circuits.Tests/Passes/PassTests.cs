using Ttn.Circuits.Model;
using Ttn.Circuits.Passes;
using Ttn.Circuits.Tests.OpenQasm;
using Ttn.Reference;
using static Ttn.Reference.Standard;

namespace Ttn.Circuits.Tests.Passes;

/// <summary>Each pass by itself.</summary>
public sealed class PassTests
{
    [Fact]
    public void Only_resets_of_untouched_zeros_are_dropped_and_jumps_keep_their_targets()
    {
        Circuit circuit = Programs.Read("qreg q[3]; creg c[1]; reset q; if(c==0) reset q[0]; h q[1]; reset q[1];");

        IReadOnlyList<Instruction> left = IdleResets.Drop(circuit with { Initial = [false, false, true] }).Instructions;

        Assert.Equal([2, 0, 1], left.OfType<Reset>().Select(reset => reset.Qubit));
        Assert.IsType<Gate>(left[left.OfType<Jump>().Single().Target]);
    }

    [Fact]
    public void A_measurement_is_final_unless_its_qubit_or_its_bit_is_used_later()
    {
        Circuit deferred = FinalMeasurements.Defer(Programs.Read(
            "qreg q[4]; creg a[1]; creg b[2]; measure q[0] -> a[0]; measure q[1] -> b[0]; measure q[2] -> b[1];"
            + "h q[1]; if(a==1) x q[3];"));

        Assert.Equal(new Dictionary<int, int> { [2] = 2 }, deferred.FinalMeasurements);
        Assert.Equal([0, 1], deferred.Instructions.OfType<Measure>().Select(measure => measure.Qubit));
    }

    [Fact]
    public void A_circuit_that_measures_nothing_measures_every_qubit()
    {
        Circuit deferred = FinalMeasurements.Defer(Programs.Read("qreg q[2]; creg c[3]; h q;"));

        Assert.Equal(new Register("meas", 3, 2), Assert.Single(deferred.Registers));
        Assert.Equal(new Dictionary<int, int> { [3] = 0, [4] = 1 }, deferred.FinalMeasurements);
    }

    [Fact]
    public void The_opening_follows_the_conditions_up_to_the_first_collapse_and_keeps_its_gates_names()
    {
        Circuit unrolled = SharedOpening.Unroll(Programs.Read(
            "qreg q[1]; creg c[1]; if(c==1) x q; if(c==0) y q; h q;\nmeasure q -> c; z q;"));

        Assert.Equal(["y", "h"], unrolled.Opening.Select(gate => ((Gate)gate).Origin!.Name));
        Assert.Equal((2, 2), (unrolled.Instructions.Count, ((Collapse)SharedOpening.EndOf(unrolled)).Place!.Line));
    }

    [Fact]
    public void A_collapse_within_a_loop_is_entered_by_a_jump()
    {
        var loop = new Circuit(1, 1, [], [H(0), new Measure(0, 0), new Jump(0, bits => !bits[0], [0])]);

        Circuit unrolled = SharedOpening.Unroll(loop);

        Assert.Single(unrolled.Opening);
        Assert.IsType<Measure>(unrolled.Instructions[Assert.IsType<Jump>(unrolled.Instructions[0]).Target]);
        Assert.IsType<Gate>(unrolled.Instructions[unrolled.Instructions.OfType<Jump>().Last().Target]);
    }

    [Fact]
    public void Three_alternating_cx_are_a_swap_unless_something_comes_between()
    {
        Gate[] gates = [Cx(0, 1), H(2), Cx(1, 0), Cx(0, 1), Cx(1, 2), Cx(2, 1), H(1), Cx(1, 2)];

        Circuit recognized = CxSwaps.Recognize(Circuit.Of(3, gates));

        Assert.Equal([1, 2, 1, 1, 1, 1], recognized.Opening.Select(gate => ((Gate)gate).Targets.Length));
    }

    [Fact]
    public void A_ladder_of_any_shape_is_one_rotation_with_its_changes_of_basis()
    {
        for (int seed = 0; seed < 40; seed++)
        {
            var random = new Random(seed);
            int[] qubits = [.. Enumerable.Range(0, 3 + seed % 4).OrderBy(_ => random.Next())];
            Gate[] ladder = RandomGates.Ladder(random, qubits);
            Complex[] start = RandomGates.State(random, qubits.Length);
            (DenseState written, DenseState found) = (new(start), new(start));

            Array.ForEach(ladder, written.Apply);
            found.Apply(Assert.IsType<PauliRotation>(Assert.Single(PauliLadders.Recognize(Circuit.Of(6, ladder)).Opening)));

            Assert.InRange(written.Distance(found.Amplitudes), 0, 1e-14);
        }
    }

    [Theory]
    [InlineData("cx q[1],q[2]; rz(1) q[2]; cx q[1],q[2];")]
    [InlineData("cx q[0],q[1]; cx q[1],q[2]; rz(1) q[2]; cx q[1],q[2]; h q[0]; cx q[0],q[1];")]
    [InlineData("cx q[0],q[1]; cx q[1],q[2]; rz(1) q[2]; cx q[1],q[2]; cx q[1],q[0];")]
    [InlineData("cx q[0],q[1]; cx q[1],q[2]; rx(1) q[2]; cx q[1],q[2]; cx q[0],q[1];")]
    [InlineData("cx q[0],q[2]; cx q[0],q[1]; x q[0]; cx q[0],q[1]; cx q[0],q[2];")]
    public void What_is_no_long_rotation_stays_as_written(string gates)
    {
        Circuit circuit = Compiler.Lower(Programs.Read($"qreg q[3]; {gates}"));

        Assert.Equal(circuit.Opening, PauliLadders.Recognize(circuit).Opening);
    }

    [Fact]
    public void A_run_on_a_pair_is_one_gate_with_the_gates_that_lead_up_to_it_kept_apart()
    {
        Circuit fused = PairFusion.Fuse(Circuit.Of(3, [H(0), Phase(1, 0), Cx(0, 1), H(1), Cx(1, 0), H(2)]));

        Assert.Equal([[0], [0, 1], [2]], fused.Opening.Select(gate => gate.Qubits));
        Assert.Equal([0, 2, 1], PairFusion.Fuse(Circuit.Of(3, [Swap(1, 2)])).WireOf);
    }

    [Fact]
    public void Gates_that_share_a_control_are_gathered_into_a_fan()
    {
        Circuit gathered = FanGrouping.Gather(Circuit.Of(4, [Cx(0, 1), H(2), Cx(0, 2), Cx(0, 3)]));

        Assert.Equal([0, 1, 2, 3], Assert.IsType<Fan>(Assert.Single(gathered.Opening)).Qubits);
    }

    [Fact]
    public void A_run_of_gates_ends_where_a_jump_lands()
    {
        Circuit circuit = Programs.Read("OPENQASM 3; qubit[9] q; bit c; c = measure q[0]; if (c) { h q[4:6]; } h q[7:8];");

        IReadOnlyList<Instruction> last = GateRuns.Rewrite(circuit, run => run with { Opening = [run.Opening[^1]] }).Instructions;

        Assert.Equal([6, 8], last.OfType<Gate>().Select(gate => gate.Targets[0]));
        Assert.Equal(3, last.OfType<Jump>().Single().Target);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    public void Each_simplifying_pass_keeps_the_state_and_its_phase(int pass)
    {
        Func<Circuit, Circuit>[] passes = [CxSwaps.Recognize, PairFusion.Fuse, FanGrouping.Gather];
        for (int seed = 0; seed < 200; seed++)
        {
            Gate[] gates = RandomGates.Gates(new Random(seed), 5, 40);
            Circuit circuit = passes[pass](Circuit.Of(5, gates));
            Complex[] byWire = DenseState.Of(5, circuit.Opening).Amplitudes;
            Complex[] byQubit = [.. byWire.Select((_, i) => byWire[circuit.WireOf.Select((w, q) => (i >> q & 1) << w).Sum()])];
            Assert.InRange(DenseState.Of(5, gates).Distance(byQubit), 0, 1e-13);
        }
    }
}
