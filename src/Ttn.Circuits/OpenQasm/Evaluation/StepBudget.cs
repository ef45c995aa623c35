using Ttn.Circuits.Text;

namespace Ttn.Circuits.OpenQasm.Evaluation;

/// <summary>Limits the work of reading loops and subroutines. Outside them, it is bounded by the text's length.</summary>
internal sealed class StepBudget
{
    /// <summary>What an instruction that holds closures counts as, in steps: it takes memory as well as time.</summary>
    public const int InstructionSteps = 20;

    private long steps;

    /// <summary>How many loops, subroutines and cases of an index are open.</summary>
    public int Repetitions { get; set; }

    public void Spend(long count, Position at)
    {
        if (Repetitions > 0 && (steps += count) > Limit.LoopSteps.Most)
            throw Limit.LoopSteps.Exceeded("the program", at.Place);
    }
}
