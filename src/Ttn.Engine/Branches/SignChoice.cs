using Ttn.Circuits.Model;
using Ttn.Engine.Runs;
using Ttn.Planning.Steps;

namespace Ttn.Engine.Branches;

/// <summary>Whether a rotation goes backwards. A frame's signs say so; a trial shot, which has none, tosses a coin.</summary>
internal sealed class SignChoice(Run run, PauliRotation rotation) : Choice
{
    public override ValueTask<double[]> OddsAsync() => new([0.5, 0.5]);

    public override void Take(Branch branch, int value) =>
        run.Add(Scheduler.Steps(run.State.Tree, value == 1 ? rotation.Negated() : rotation));
}
