using Ttn.Circuits.Text;
using Ttn.Engine.Hosting;
using Ttn.Engine.Storage;
using Ttn.Jobs.Requests;
using Ttn.Jobs.Results;

namespace Ttn.Jobs.Running;

/// <summary>A request at work: what all its runs share.</summary>
internal sealed class Job
{
    private readonly List<string> notes = [];
    private readonly Request request;

    /// <exception cref="InputException">The request is at fault.</exception>
    public Job(Request request, INodeHost host, JobContext context, CancellationToken cancellation)
    {
        (this.request, Host, Context, Cancellation) = (request, host, context, cancellation);
        Compiled = new CompiledRequest(request, context.Recent);
        SecondStates = new SecondStates(Options.FidelityCheck);
        notes.AddRange(Compiled.Notes);
        if (Compiled.Origin is { } origin)
            notes.AddRange(Result.IfUnmeasured(origin.Loss, origin.Measured));
        if (!Options.FidelityCheck)
            Remark(Result.KeptOnly("the fidelity check is turned off"));
        Clock.EndReading();
    }

    public PhaseClock Clock { get; } = new();

    public CompiledRequest Compiled { get; }

    public RunOptions Options => request.Options;

    public Questions Questions => Compiled.Questions;

    public SecondStates SecondStates { get; }

    public INodeHost Host { get; }

    /// <summary>If the job is a row of a sweep.</summary>
    public SharedPlans? SharedPlans { get; init; }

    public GrowthWatch Growth { get; } = new();

    public JobContext Context { get; set; }

    public CancellationToken Cancellation { get; private set; }

    /// <summary>Cancels the work after so many seconds, if any are given, and then gives null.</summary>
    public async Task<T?> WithinAsync<T>(double? seconds, Func<Task<T>> work)
        where T : class
    {
        CancellationToken outer = Cancellation;
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(outer);
        if (seconds is not null)
            deadline.CancelAfter(TimeSpan.FromSeconds(Math.Max(0, seconds.Value)));
        Cancellation = deadline.Token;
        try
        {
            return await work();
        }
        catch (OperationCanceledException) when (deadline.IsCancellationRequested && !outer.IsCancellationRequested)
        {
            Clock.End(JobPhase.Gates);
            return null;
        }
        finally
        {
            Cancellation = outer;
        }
    }

    /// <summary>Tells the user now if someone listens, and else with the result.</summary>
    public void Notify(string text)
    {
        lock (notes)
            (Context.Notify ?? notes.Add)(text);
    }

    /// <summary>Adds a note to the result, once.</summary>
    public void Remark(string text)
    {
        lock (notes)
        {
            if (!notes.Contains(text))
                notes.Add(text);
        }
    }

    /// <summary>Tells the user now, and with the result too.</summary>
    public void Announce(string text)
    {
        Notify(text);
        Remark(text);
    }

    public void DoWithoutSecondStates()
    {
        SecondStates.AreAllowed = false;
        Remark(Result.KeptOnly("the second state that would measure it does not fit the memory"));
    }

    /// <summary>For the run with this cap on the given part of the circuit; null if the job keeps no checkpoints.</summary>
    public async Task<Checkpointer?> CheckpointerAsync(int? cap, string part)
    {
        if (Context.Checkpoints is not { } folder || Host.DataFolder is not { } data)
            return null;

        // The first release gave U its phase in every file, so its checkpoints of such a circuit hold another state.
        part += Compiled.Circuit.NeedsPlainU ? " with a plain U" : "";
        string key = CheckpointKey.Of(request.With(options => options with { MaxBond = cap }), part);
        return new Checkpointer(new CheckpointShelf(data, folder, key), await CheckpointSettings.OfAsync(Host), Notify);
    }

    /// <summary>The result with the job's times and notes.</summary>
    public Result Finish(Result result) => result with { Seconds = Clock.Seconds, Notes = [.. notes, .. result.Notes] };
}
