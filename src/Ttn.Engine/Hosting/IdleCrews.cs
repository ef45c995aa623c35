namespace Ttn.Engine.Hosting;

/// <summary>The empty node actors of a few small runs. Starting and stopping actors takes longer than such a run.</summary>
internal sealed class IdleCrews(int threads)
{
    private const int MostNodes = 256;

    private readonly List<NodeCrew> waiting = [];

    public NodeCrew? Take(int nodeCount)
    {
        lock (waiting)
        {
            NodeCrew? crew = waiting.FindLast(one => one.NodeCount == nodeCount);
            return crew is not null && waiting.Remove(crew) ? crew : null;
        }
    }

    /// <summary>Either way the memory of its run is free afterwards.</summary>
    public async Task TakeBackAsync(NodeCrew crew)
    {
        NodeCrew? surplus = crew;
        if (crew is { NodeCount: <= MostNodes, IsAtRest: true })
        {
            await crew.VacateAsync();
            lock (waiting)
            {
                waiting.Add(crew);
                surplus = waiting.Count > 2 * threads + 2 ? waiting[0] : null;
                waiting.RemoveAll(one => one == surplus);
            }
        }

        await (surplus?.DismissAsync() ?? Task.CompletedTask);
    }
}
