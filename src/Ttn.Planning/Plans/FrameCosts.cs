using Ttn.Circuits.Cliffords;
using Ttn.Circuits.Model;
using Ttn.Circuits.Passes;
using Ttn.Planning.Costs;
using Ttn.Planning.Search;

namespace Ttn.Planning.Plans;

/// <summary>Counted seconds, and how far the bounds pass the cap; null if the state is best kept as one vector.</summary>
internal readonly record struct FrameCost(double Seconds, double? ExcessBits);

/// <summary>Counted seconds of a circuit with a Clifford frame, and the least that it takes without one.</summary>
internal static class FrameCosts
{
    /// <summary>Starting a run; waiting for a node's answer; and simplifying, planning and sending one gate.</summary>
    private const double RunStart = 0.004, RoundTrip = 60e-6, PlainGate = 4e-6;

    /// <summary>Reading a gate; looking at a row of the tableau or a stacked state; a word of a row, or of the shots.</summary>
    private const double Reading = 0.3e-6, Row = 10e-9, StackedRow = 0.1e-6, Word = 1e-9;

    /// <summary>A frame makes strings long, so it has to promise this many times less work for the tree.</summary>
    private const double Margin = 3;

    /// <summary>How many states of this width a node stacks: up to 4 MB.</summary>
    public static int RowsOf(int wires) => Math.Min(1024, 1 << 18 >> wires);

    /// <summary>Working out the frame for one output, which ends with so many measurements.</summary>
    public static double OfCompiling(Census census, int measured)
    {
        Circuit circuit = census.Circuit;
        double turns = 3.0 * census.Rotations + census.Collapses + measured;
        return Gates(circuit) * (Reading + Word * circuit.QubitCount / 16) + turns * 2 * circuit.QubitCount * Row;
    }

    /// <param name="framed">What is left to do.</param>
    /// <param name="shots">How many go through it.</param>
    /// <param name="model">Of the tree's circuit.</param>
    public static FrameCost OfRunning(FramedCircuit framed, long shots, Func<CostModel> model)
    {
        Circuit left = framed.Circuit;
        double states = Math.Min(shots, Rates.Size(framed.Choices));
        double passes = framed.IsStacked ? Math.Ceiling(states / RowsOf(left.QubitCount)) : states;
        double vector = framed.IsStacked ? OfStackedRow(left)
            : NoiseCosts.OfStateVector(left.QubitCount, 4 * Gates(left)) * Rates.Crowding(Rates.Size(left.QubitCount));
        Prediction? chain = framed.IsStacked || vector < RunStart ? null : new TreeSearch(model()).Chain;
        double onChain = chain is null ? double.PositiveInfinity : Math.Pow(2, TreeSearch.Score(chain));
        double each = chain is null ? vector : Margin * Math.Min(vector, onChain);
        return new FrameCost(
            RunStart + states * each + passes * RoundTrip * (1 + left.Instructions.Count(one => one is Reset))
                + framed.Signs.Steps.Count * (passes * Row + shots / 64.0 * Word),
            vector <= onChain ? null : chain!.ExcessBits);
    }

    /// <summary>About how many branches the plain circuit has, if so many of its collapses are open.</summary>
    public static double PlainBranches(Circuit circuit, int forks, long shots) =>
        Math.Min(shots, Rates.Size(forks) * NoiseCosts.Branches(circuit, shots));

    /// <summary>The plain circuit with no arithmetic at all, or its density matrix if that takes less.</summary>
    public static double LeastOfPlain(Circuit circuit, int forks, long shots)
    {
        double planning = PlainGate * Gates(circuit);
        if (!circuit.IsDynamic)
            return planning;
        double branch = planning / 8 + RoundTrip * (2 + circuit.Instructions.Count(one => one is Collapse) / 4.0);
        return planning + Math.Min(NoiseCosts.OfDensityMatrix(circuit), PlainBranches(circuit, forks, shots) * branch);
    }

    /// <summary>A row has only the wires that are awake.</summary>
    private static double OfStackedRow(Circuit left)
    {
        (HashSet<int> awake, double seconds) = ([], 0);
        foreach (Instruction instruction in left.Opening.Concat(left.Instructions))
        {
            awake.UnionWith(instruction.QubitsTouched());
            seconds += StackedRow + 3 * Rates.GateEntry * (1 << awake.Count);
            if (instruction is Reset reset)
                awake.Remove(reset.Qubit);
        }

        return seconds;
    }

    private static int Gates(Circuit circuit) => circuit.Opening.Count + circuit.Instructions.Count;
}
