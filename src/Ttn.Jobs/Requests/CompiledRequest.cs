using Ttn.Circuits.Model;
using Ttn.Circuits.Passes;
using Ttn.Circuits.Text;
using Ttn.Planning.Costs;
using Ttn.Planning.Search;
using Ttn.Planning.Trees;

namespace Ttn.Jobs.Requests;

/// <summary>A request with all its texts read and checked, so that bad input is found before any work is done.</summary>
internal sealed class CompiledRequest
{
    private readonly Tree? givenTree;
    private readonly int? clusters;

    /// <exception cref="InputException">The request is at fault.</exception>
    public CompiledRequest(Request request)
    {
        (RunOptions options, Circuit written) = (request.Options, request.ReadCircuit());
        Questions = new Questions(options, written.QubitCount);
        bool[]? initial = options.Initial is { } bits ? BitString.Read(bits, written.QubitCount) : null;
        Circuit = Compiler.Lower(written with { Initial = initial });
        givenTree = options.Tree.File is { } file ? TreeJson.Read(file.Name, file.Text, written.QubitCount) : null;
        clusters = options.Clusters;
        if (Circuit.IsDynamic && options.NeedsFinalState())
        {
            string output = options.Save ? "--save"
                : options.Amplitudes.Count > 0 ? "an amplitude"
                : options.StateVector ? "a state vector"
                : "an entropy";
            throw new InputException(
                $"{output} needs one final state, but this circuit measures or resets in mid-circuit, "
                    + "so its state differs from shot to shot",
                SharedOpening.EndOf(Circuit).Place,
                "ask for --shots, or for an --observable, which is then the mean over the shots");
        }
    }

    /// <summary>Lowered, with its gates as written.</summary>
    public Circuit Circuit { get; }

    public Questions Questions { get; }

    /// <summary>Simplifies a circuit. The paper's search knows nothing of wires, so for its tree swaps stay gates.</summary>
    public CostModel ModelOf(Circuit lowered, TreeKind tree, int? cap) =>
        new(Compiler.Simplify(lowered with { KeepsSwaps = tree == TreeKind.Paper }), cap, Questions.Shots);

    /// <summary>Null for the automatic tree, which has to be searched for.</summary>
    public Tree? NamedTree(TreeKind kind, CostModel model) => kind switch
    {
        TreeKind.Chain => ChainTree.Of(Circuit.QubitCount),
        TreeKind.Paper => PaperSearch.Find(
            Circuit.QubitCount, Circuit.Opening.Concat(model.Circuit.Instructions).OfType<Gate>(), clusters),
        TreeKind.File => givenTree,
        _ => null,
    };
}
