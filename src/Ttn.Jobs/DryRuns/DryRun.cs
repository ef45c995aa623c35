using Ttn.Circuits.Text;
using Ttn.Jobs.Answering;
using Ttn.Jobs.Requests;
using Ttn.Planning.Costs;
using Ttn.Planning.Placing;
using Ttn.Planning.Search;
using Ttn.Planning.Trees;

namespace Ttn.Jobs.DryRuns;

/// <summary>One tree of a dry run: its forecast, or else the reason why that tree cannot be had.</summary>
internal sealed record Contender(TreeKind Kind, Forecast? Forecast, string? Unavailable = null)
{
    public string Name => Kind.ToString().ToLowerInvariant();
}

/// <summary>What a job would cost on its tree and on the baselines. The bounds allocate no state.</summary>
internal sealed class DryRun
{
    private const string WithoutPilots =
        "The automatic tree is the best by the bounds. A run tries pilots, which may find another tree and far smaller bonds.";

    private const string NoBounds =
        "This circuit is noisy, or measures or resets in mid-circuit, so no figure is a bound: gates under a condition or in a "
        + "loop are left out, and a run repeats work for each branch.";

    private const string WithFrame =
        "A run may well be far quicker than these figures: a Clifford frame can take most of this circuit's gates.";

    private readonly TreeSearch search;
    private readonly bool hasFrame;
    private readonly double cutoff;

    /// <param name="request">Its tree is the chosen one.</param>
    /// <param name="workers">How many equal workers share it.</param>
    /// <param name="capacity">What each of them offers.</param>
    /// <exception cref="InputException">The job is at fault, or its own tree cannot be had.</exception>
    public DryRun(Request request, int workers, Capacity capacity)
    {
        (RunOptions options, var compiled) = (request.Options, new CompiledRequest(request));
        Capacity[] team = [.. Enumerable.Repeat(capacity, workers)];
        (search, cutoff) = (new TreeSearch(compiled.ModelOf(compiled.Circuit, TreeKind.Auto, options.MaxBond)), options.Cutoff);

        Contender Enter(TreeKind kind)
        {
            try
            {
                CostModel model = kind == TreeKind.Paper
                    ? compiled.ModelOf(compiled.Circuit, kind, options.MaxBond)
                    : search.Model;
                Tree? named = compiled.NamedTree(kind, model);
                Prediction plan = named is null ? search.Candidates(merged: true)[0] : model.Predict(named);
                return new Contender(kind, new Forecast(model, plan, team));
            }
            catch (InputException error) when (kind != options.Tree.Kind)
            {
                return new Contender(kind, null, error.Problem);
            }
        }

        (Qubits, Shots, HasBounds) = (compiled.Circuit.QubitCount, compiled.Questions.Shots, !compiled.Circuit.IsDynamic);
        (Cap, Workers, Capacity) = (options.MaxBond, workers, capacity);
        Contenders = [.. new[] { options.Tree.Kind, TreeKind.Auto, TreeKind.Paper, TreeKind.Chain }.Distinct().Select(Enter)];
        (var frames, double bound) = (new Frames(compiled, options), search.Chain.Work);
        hasFrame = frames.IsSureToWin(Cap) || frames.SecondsAt(Cap, bound) < Math.Min(bound, Chosen.Seconds) / 2;
    }

    public int Qubits { get; }

    public int? Cap { get; }

    public int Shots { get; }

    public int Workers { get; }

    public Capacity Capacity { get; }

    /// <summary>Whether bonds and entries are upper bounds, as they are for a unitary circuit.</summary>
    public bool HasBounds { get; }

    /// <summary>The job's own tree first.</summary>
    public IReadOnlyList<Contender> Contenders { get; }

    /// <summary>Beside the bounds, if a pilot has flown and beaten them.</summary>
    public PilotEstimate? Estimate { get; private set; }

    public Forecast Chosen => Contenders[0].Forecast!;

    public string[] Notes =>
        [.. new[] { HasBounds ? null : NoBounds, WithoutPilots, hasFrame ? WithFrame : null }.OfType<string>()];

    /// <summary>Flies pilots for the <see cref="Estimate"/>, if the run would.</summary>
    public async Task EstimateAsync(CancellationToken cancellation)
    {
        if (HasBounds && Contenders[0].Kind == TreeKind.Auto)
            Estimate = await PilotEstimate.OfAsync(search, cutoff, Capacity, cancellation);
    }
}
