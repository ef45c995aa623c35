using Ttn.Circuits.Gates;
using Ttn.Circuits.Model;
using Ttn.Engine.Protocol;
using Ttn.Engine.Runs;
using Ttn.Planning.Steps;
using Ttn.Planning.Trees;

namespace Ttn.Engine.Branches;

/// <summary>The value of a qubit that is measured or reset, whose weights its node reads alone.</summary>
internal sealed class CollapseChoice(Run run, Collapse collapse) : Choice
{
    private readonly Tree tree = run.State.Tree;
    private double[] weights = [];
    private int[] entangled = [];

    private int Node => tree.NodeOf(collapse.Qubit);

    public override async ValueTask<double[]> OddsAsync()
    {
        run.Relax();
        do
            weights = (await run.State.ReadAsync<Weights>(Step.At(Node, new Probe(tree.BitOf(collapse.Qubit))))).Values;
        while (await run.CanonicalizeAsync(Drift));
        entangled = Entangled();
        return [weights[0] / (weights[0] + weights[1]), weights[1] / (weights[0] + weights[1])];
    }

    /// <summary>Projects on the value; a reset also turns a 1 into a 0.</summary>
    public override void Take(Branch branch, int value)
    {
        if (collapse is Measure measure)
            branch.Bits[measure.Bit] = value == 1;
        (bool certain, bool falls) = (weights[1 - value] <= Nothing * weights[value], value == 1 && collapse is Reset);
        if (certain && !falls)
            return;
        Complex[] projector = new Complex[4];
        projector[falls ? 1 : 3 * value] = 1 / Math.Sqrt(weights[value]);
        var project = Step.At(Node, new LocalGates([new([tree.BitOf(collapse.Qubit)], certain ? Matrices.X : projector)]));
        run.Add(!certain && entangled.Length > 1 ? [project, Scheduler.Identity(tree, entangled)] : [project]);
    }

    /// <summary>
    /// The nodes that bonds over 1 join to the qubit's, in preorder: a projection changes the Schmidt values of just these.
    /// </summary>
    private int[] Entangled()
    {
        (int top, Ledger ledger) = (Node, run.State.Ledger);
        while (ledger[top].Bond > 1)
            top = tree.Parent(top);
        List<int> span = [top];
        for (int next = top + 1; next < tree.SubtreeEnd(top);)
        {
            if (ledger[next].Bond > 1)
                span.Add(next++);
            else
                next = tree.SubtreeEnd(next);
        }

        return [.. span];
    }
}
