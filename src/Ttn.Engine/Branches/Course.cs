using Ttn.Circuits.Model;
using Ttn.Engine.Runs;
using Ttn.Planning.Steps;

namespace Ttn.Engine.Branches;

/// <summary>Takes a branch through a circuit's instructions, from one choice to the next.</summary>
internal sealed class Course(Run run)
{
    private const int OperationsInWindow = 256;

    private readonly IReadOnlyList<Instruction> instructions = run.Plan.Circuit.Instructions;
    private readonly Step[]?[] stepsAt = new Step[run.Plan.Circuit.Instructions.Count][];

    /// <summary>Null at the end of the circuit.</summary>
    public async ValueTask<Choice?> NextChoiceAsync(Branch branch)
    {
        while (branch.Effects.Count > 0 || branch.Next < instructions.Count)
        {
            if (branch.Effects.Count > 0)
            {
                (Effect effect, branch.Effects) = (branch.Effects[0], branch.Effects[1..]);
                var noise = (Noise)instructions[branch.Next - 1];
                int[] qubits = Array.ConvertAll(effect.Places, place => noise.Qubits[place]);
                if (effect.Operators is not [var unitary])
                    return new KrausChoice(run, effect, qubits);
                await AddAsync(branch, StepsOf(new Gate(qubits, unitary)));
                continue;
            }

            switch (instructions[branch.Next++])
            {
                case Operation operation:
                    await AddAsync(branch, stepsAt[branch.Next - 1] ??= [.. StepsOf(operation)]);
                    break;
                case ComputedGates computed:
                    await AddAsync(branch, computed.Gates(branch.Bits).SelectMany(StepsOf));
                    break;
                case Compute compute:
                    compute.Apply(branch.Bits);
                    break;
                case Jump jump:
                    long turns = branch.Turns;
                    (branch.Next, branch.Turns) = (jump.Follow(branch.Bits, branch.Next, ref turns), turns);
                    break;
                case Noise(QuantumChannel channel, _):
                    return new CaseChoice(channel);
                case Misread(int bit, Misreading chances):
                    return new MisreadChoice(bit, chances.Of(branch.Bits[bit]));
                case SignedRotation(PauliRotation rotation):
                    return new SignChoice(run, rotation);
                case Collapse collapse:
                    return new CollapseChoice(run, collapse);
            }
        }

        return null;
    }

    private IEnumerable<Step> StepsOf(Operation operation) => Scheduler.Steps(run.State.Tree, operation);

    /// <summary>Windows end by a count along the branch, so that a walk which skips branches sends the same ones.</summary>
    private ValueTask AddAsync(Branch branch, IEnumerable<Step> steps)
    {
        run.Add(steps);
        return ++branch.Operations % OperationsInWindow == 0 ? run.State.SendAsync() : default;
    }
}
