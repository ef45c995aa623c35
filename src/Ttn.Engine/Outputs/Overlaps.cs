using Ttn.Engine.Protocol;
using Ttn.Engine.Runs;
using Ttn.Planning.Steps;

namespace Ttn.Engine.Outputs;

/// <summary>⟨this|other⟩ with another state on the same tree, by one upward pass.</summary>
internal static class Overlaps
{
    public static async Task<Complex> ReadAsync(TreeState state, Func<int, Overlap> partOf)
    {
        var step = new Step([.. Enumerable.Range(0, state.Tree.NodeCount).Select(node => (node, (NodeTask)partOf(node)))]);
        return (await state.ReadAsync<Entries>(step)).Values[0];
    }
}
