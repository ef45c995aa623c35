using Ttn.Circuits.Model;
using Ttn.Circuits.Passes;
using Ttn.Circuits.Text;
using Ttn.Engine.Origins;
using Ttn.Planning.Costs;
using Ttn.Planning.Search;
using Ttn.Planning.Trees;

namespace Ttn.Jobs.Requests;

/// <summary>A request with all its texts read and checked, so that bad input is found before any work is done.</summary>
internal sealed class CompiledRequest
{
    /// <summary>Fewer Pauli strings than this have no say in the tree, so that adding an observable changes no counts.</summary>
    private const int ManyStrings = 1000;

    private readonly Tree? givenTree;
    private readonly int? clusters;
    private readonly double cutoff;

    /// <exception cref="InputException">The request is at fault.</exception>
    public CompiledRequest(Request request, RecentTexts? recent = null)
    {
        (RunOptions options, Circuit written) = (request.Options, request.ReadCircuit(recent));
        Questions = new Questions(options, written.QubitCount, written, recent);
        bool[]? initial = options.Initial is { } bits ? BitString.Read(bits, written.QubitCount) : null;
        Origin = options.InitialState is { } state ? OriginOf(state, options, written.QubitCount) : null;
        Circuit = Compiler.Lower(written with { Initial = initial, StartsAnywhere = Origin is not null });
        givenTree = options.Tree.File is { } file ? TreeJson.Read(file.Name, file.Text, written.QubitCount) : null;
        (clusters, cutoff) = (options.Clusters, options.Cutoff);
        CheckOutputs(options);
    }

    /// <summary>Lowered, with its gates as written.</summary>
    public Circuit Circuit { get; }

    public Questions Questions { get; }

    /// <summary>The state that the circuit starts from, unless that is a basis state.</summary>
    public Origin? Origin { get; }

    /// <summary>What the user should know of how the request was read.</summary>
    public IEnumerable<string> Notes => Circuit.Notes.Concat(Questions.Notes(Circuit.MeasuredEarly));

    /// <summary>
    /// Simplifies a circuit. The paper's search knows nothing of wires, so for its tree swaps stay gates. Where bonds are cut,
    /// the tree decides the state, and so must not depend on the shots.
    /// </summary>
    public CostModel ModelOf(Circuit lowered, TreeKind tree, int? cap)
    {
        bool exact = cap is null && cutoff <= RunOptions.DefaultCutoff;
        int strings = Questions.Observables.Sum(sum => sum.Terms.Count);

        // The model is of one branch, which under noise has few of the shots.
        long shots = exact ? (long)(Questions.Shots / NoiseCosts.Branches(lowered, Questions.ShotsWalked)) : 0;
        return new(Compiler.Simplify(lowered with { KeepsSwaps = tree == TreeKind.Paper }), cap, shots)
        {
            Strings = exact && strings >= ManyStrings ? strings : 0,
        };
    }

    /// <summary>Null if the tree has to be searched for. A dense origin stays one vector unless a tree is named.</summary>
    public Tree? NamedTree(TreeKind kind, CostModel model) => kind switch
    {
        TreeKind.Chain => ChainTree.Of(Circuit.QubitCount),
        TreeKind.Paper => PaperSearch.Find(
            Circuit.QubitCount, Circuit.Opening.Concat(model.Circuit.Instructions).OfType<Gate>(), clusters),
        TreeKind.File => givenTree,
        _ => Origin is null ? null : Origin.Tree ?? Tree.OneNode(Circuit.QubitCount),
    };

    /// <summary>Refuses the outputs that need one final state, if there is none.</summary>
    private void CheckOutputs(RunOptions options)
    {
        string? output = options.Save ? "--save"
            : Questions.BasisStates.Length > 0 ? "an amplitude"
            : options.StateVector ? "a state vector"
            : options.Entropy ? "an entropy"
            : Circuit.IsOneChannel ? null
            : Questions.Density.Count > 0 ? "a density matrix"
            : Questions.Probabilities.Count > 0 ? "an exact probability"
            : null;
        if (output is null || !(Circuit.IsDynamic || Circuit.IsNoisy))
            return;
        Collapse? collapse = Circuit.IsOneChannel ? null : SharedOpening.EndOf(Circuit) as Collapse;
        throw new InputException(
            $"{output} needs one final state, but this circuit "
            + (Circuit.IsOneChannel ? "is noisy, so its shots do not all come from one"
                : "measures or resets in mid-circuit, so its state differs from shot to shot"),
            collapse?.Place,
            "ask for --shots, or for an --observable, which is then the mean over the shots");
    }

    private static Origin OriginOf(InitialState state, RunOptions options, int qubits)
    {
        if (options.Initial is not null)
            throw new InputException("--initial and --initial-state both say where to start", hint: "leave out one of them");
        var origin = Origin.Of(state.Name, state.Open);
        if (origin.Qubits != qubits)
            throw new InputException($"'{state.Name}' is a state of {origin.Qubits} qubits, and the circuit has {qubits}");
        if (origin.Tree is not null && options.Tree.Kind != TreeKind.Auto)
            throw new InputException($"'{state.Name}' is a saved state, which keeps its own tree", hint: "leave out --tree");
        return origin;
    }
}
