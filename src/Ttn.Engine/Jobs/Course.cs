using Ttn.Circuits.Model;
using Ttn.Engine.Conducting;
using Ttn.Planning.Trees;

namespace Ttn.Engine.Jobs;

/// <summary>A unitary circuit that a job needs the final state of: its whole circuit, or a light cone.</summary>
/// <param name="Qubits">Its width.</param>
/// <param name="Gates">Its gates.</param>
/// <param name="Settings">How it starts and is cut.</param>
internal sealed record Course(int Qubits, IReadOnlyList<Gate> Gates, RunSettings Settings)
{
    /// <summary>Tells it from the job's other courses, in the names of checkpoints.</summary>
    public string Name { get; init; } = "";

    /// <summary>What follows the gates in a dynamic circuit, simplified. The tree is chosen for both.</summary>
    public List<Instruction> Dynamic { get; init; } = [];

    public ClassicalBits Bits { get; init; } = new(0);

    public int Shots { get; init; }

    public Tree? GivenTree { get; init; }

    /// <summary>Whether it is one of many that run side by side, and so stays out of the job's progress and clock.</summary>
    public bool IsQuiet { get; init; }

    public int? Cap => Settings.Truncation.MaxRank == int.MaxValue ? null : Settings.Truncation.MaxRank;
}
