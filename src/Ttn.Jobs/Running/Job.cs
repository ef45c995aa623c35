using Ttn.Circuits.Text;
using Ttn.Engine.Hosting;
using Ttn.Jobs.Requests;
using Ttn.Jobs.Results;

namespace Ttn.Jobs.Running;

/// <summary>A request at work: what all its runs share.</summary>
internal sealed class Job
{
    private readonly List<string> notes = [];
    private readonly HashSet<(string Part, int? Cap)> begun = [];

    /// <exception cref="InputException">The request is at fault.</exception>
    public Job(Request request, INodeHost host, JobContext context, CancellationToken cancellation)
    {
        (Request, Host, Context, Cancellation) = (request, host, context, cancellation);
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

    public Request Request { get; }

    public RunOptions Options => Request.Options;

    public Questions Questions => Compiled.Questions;

    public SecondStates SecondStates { get; }

    public INodeHost Host { get; }

    /// <summary>If the job is a row of a sweep.</summary>
    public SharedPlans? SharedPlans { get; init; }

    /// <summary>Whether it runs in a lane, and so opens none of its own.</summary>
    public bool IsOneOfMany { get; init; }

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

    /// <summary>Whether this is the first run of that part and cap. A later one finds only the job's own checkpoints.</summary>
    public bool Begins(string part, int? cap)
    {
        lock (begun)
            return begun.Add((part, cap));
    }

    public void DoWithoutSecondStates()
    {
        SecondStates.AreAllowed = false;
        Remark(Result.KeptOnly("the second state that would measure it does not fit the memory"));
    }

    /// <summary>For the run with this cap on the given part of the circuit; null if the job keeps no checkpoints.</summary>
    public Task<Checkpointer?> CheckpointerAsync(int? cap, string part)
    {
        // The first release gave U its phase in every file, so its checkpoints of such a circuit hold another state.
        part += Compiled.Circuit.NeedsPlainU ? " with a plain U" : "";
        return Checkpointer.ForAsync(Request.With(options => options with { MaxBond = cap }), part, Host, Context, Notify);
    }

    /// <summary>The result with the job's times and notes.</summary>
    public Result Finish(Result result) => result with { Seconds = Clock.Seconds, Notes = [.. notes, .. result.Notes] };
}
