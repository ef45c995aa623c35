using Ttn.Circuits.Text;
using Ttn.Engine.Conducting;
using Ttn.Engine.Hosting;
using Ttn.Engine.Jobs;
using Ttn.Engine.Protocol;
using Ttn.Engine.Storage;
using Ttn.Numerics.Decompositions;
using Ttn.Numerics.Memory;

namespace Ttn.Engine.Queries;

/// <summary>A state that a job saved. It holds no tensor or open file: each query loads the nodes, and frees them.</summary>
internal sealed class SavedState
{
    private readonly StateFile file;

    private SavedState(StateFile file) => this.file = file;

    public int Qubits => file.Header.Index.WireOf.Length;

    /// <exception cref="InputException">The file is missing, foreign, cut off, corrupt or of a later version.</exception>
    public static SavedState Open(string path) => new(StateFile.Open(path));

    /// <summary>Answers as the job that saved the state would have. It saves nothing, and takes no checkpoints.</summary>
    /// <exception cref="InputException">The query does not fit the state, or a node's record is damaged.</exception>
    public Task<JobResult> AnswerAsync(Query query, LocalHost host, JobContext context, CancellationToken cancellation) =>
        host.Threads.RunAsync(async () =>
        {
            try
            {
                return await ReadAsync(query, host, context, cancellation);
            }
            catch (InvalidDataException error)
            {
                throw StateFile.Unreadable(file.Name, error);
            }
            catch (MemoryBudgetException error)
            {
                throw error.WithAdvice("Raise --memory: a query holds the whole state.");
            }
        });

    private async Task<JobResult> ReadAsync(Query query, LocalHost host, JobContext context, CancellationToken cancellation)
    {
        (StateIndex index, Readout readout) = file.Header;
        var clock = new PhaseClock();
        var outputs = new StateOutputs(query, Qubits);
        Densities.Check(query.Density, Qubits);

        // Before the nodes are loaded, so that these need no memory beside them.
        Complex? overlap = query.Overlap is { } other ? Overlaps.Between(file, other.file, context.Notify, cancellation) : null;
        Complex[][]? density = query.Density.Count > 0 ? Densities.WithinNode(file, query.Density) : null;
        clock.End(JobPhase.Outputs);

        IRunLink link = await LocalRun.OpenAsync(host, index.Tree.NodeCount, stopsAtCap: false, cancellation, file.Folder);
        await using var conductor = new Conductor(link, index.Tree, cancellation);
        await conductor.StartAsync(place => new Start(place, new Truncation(int.MaxValue, 0), 0, file.Nodes[place.Node]));
        conductor.Ledger.Loss = index.Loss;
        clock.EndReading();

        if (query.Density.Count > 0)
            density ??= await Densities.ReadAsync(conductor, index.WireOf, query.Density);
        JobResult result = StateOutputs.ResultOf(Qubits, conductor, query.Seed, clock.Seconds) with
        {
            Observables = await outputs.ReadObservablesAsync(conductor, index.WireOf),
            Density = density,
            Overlap = overlap,
        };
        result = await outputs.AddOthersAsync(result, conductor, index.WireOf, readout, context);
        clock.End(JobPhase.Outputs);
        return result with { Seconds = clock.Seconds };
    }
}
