using Ttn.Circuits.Text;
using Ttn.Engine.Hosting;
using Ttn.Engine.Outputs;
using Ttn.Engine.Protocol;
using Ttn.Engine.Runs;
using Ttn.Engine.Storage;
using Ttn.Jobs.Accuracy;
using Ttn.Jobs.Answering;
using Ttn.Jobs.Requests;
using Ttn.Jobs.Results;
using Ttn.Jobs.Running;
using Ttn.Numerics.Decompositions;
using Ttn.Numerics.Memory;

namespace Ttn.Jobs.Queries;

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
    public Task<Result> AnswerAsync(QueryOptions query, LocalHost host, JobContext context, CancellationToken cancellation) =>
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
                throw error.WithRemedy(host.ContainerLimit, ": a query holds the whole state");
            }
        });

    private async Task<Result> ReadAsync(QueryOptions query, LocalHost host, JobContext context, CancellationToken cancellation)
    {
        (StateIndex index, Readout readout, int[] measuredEarly, double? measured) = file.Header;
        var clock = new PhaseClock();
        var questions = new Questions(query, Qubits);
        SavedOverlap? overlap = query.OverlapWith is { } other ? new(file, StateFile.Open(other), context.Notify) : null;

        IRunLink link = await LocalRun.OpenAsync(host, index.Tree.NodeCount, cancellation);
        await using var state = new TreeState(link, index.Tree, index.WireOf, cancellation);
        await state.StartAsync(place => new Start(place, new Truncation(int.MaxValue, 0), 0, file.Nodes[place.Node]));
        state.Ledger.Loss = index.Loss;
        clock.EndReading();

        var outputs = new StateOutputs(state, questions);
        double[] values = await Expectations.ReadAsync(state, questions.Observables);
        Result result = outputs.Bare() with { Overlap = overlap is null ? null : await overlap.ReadAsync(state) };
        result = await outputs.AddOthersAsync(result, readout, context);
        result = Estimates.Alone(index.Loss, questions.Observables, values, measured).AddTo(result, questions);
        clock.End(JobPhase.Outputs);
        string[] notes = [.. Result.IfUnmeasured(index.Loss, measured), .. questions.Notes(measuredEarly), .. result.Notes];
        return result with { Seconds = clock.Seconds, Notes = notes };
    }
}
