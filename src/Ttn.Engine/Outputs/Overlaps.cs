using Ttn.Engine.Protocol;
using Ttn.Engine.Runs;
using Ttn.Planning.Steps;

namespace Ttn.Engine.Outputs;

/// <summary>⟨this|other⟩ with another state on the same tree, by one upward pass.</summary>
internal static class Overlaps
{
    public static async Task<Complex> ReadAsync(TreeState state, Func<int, Overlap> partOf) =>
        (await state.ReadAsync<Entries>(Everywhere(state, partOf))).Values[0];

    /// <summary>
    /// The other state is the one that the nodes have set aside. They then go on with that one if <paramref name="goBack"/>, or
    /// else with this one, and free the other.
    /// </summary>
    public static async Task<Complex> WithAsideAsync(TreeState state, bool goBack)
    {
        Complex overlap = 0;
        await state.AddAsync<Entries>(Everywhere(state, _ => new OverlapAside()), read => overlap = read.Values[0]);
        state.Add(Everywhere(state, _ => new Discard(Current: goBack)));
        await state.FlushAsync();
        return overlap;
    }

    private static Step Everywhere(TreeState state, Func<int, NodeTask> partOf) =>
        new([.. Enumerable.Range(0, state.Tree.NodeCount).Select(node => (node, partOf(node)))]);
}
