using System.CommandLine;
using Ttn.Circuits.Generators;
using Ttn.Circuits.Text;
using Ttn.Cli.Files;

namespace Ttn.Cli.Options;

/// <summary>A family of circuits, and the options that choose one of its members.</summary>
internal sealed class FamilyOptions
{
    private readonly Option<string> qubits =
        Flag.Text("--qubits", "N", "For treelike (4k + 1 qubits; default 17), brickwork and qft (default 16)");

    private readonly Option<string> rows = Flag.Text("--rows", "R", "For lattice. Default: 4");
    private readonly Option<string> columns = Flag.Text("--columns", "C", "For lattice. Default: as many as rows");

    private readonly Option<string> layers =
        Flag.Text("--layers", "L", "For lattice and brickwork (default 8), and qaoa (default 1)");

    private readonly Option<string> levels = Flag.Text("--levels", "L", "For triangles, which has 9 * 3^L qubits. Default: 1");

    private readonly Option<string> edges = Flag.Text(
        "--edges", "FILE", "For qaoa: a graph, with two vertices and perhaps a weight on each line; - is standard input");

    private readonly Option<string> seed = Flag.Text("--seed", "S", "The same seed gives the same circuit. Default: 1");

    public Argument<string> Name { get; } = new("FAMILY")
    {
        Description = "treelike, lattice, triangles, qaoa, brickwork or qft",
    };

    public IEnumerable<Option<string>> All => [qubits, rows, columns, layers, levels, edges, seed];

    /// <summary>Checks the values and reads the graph. What it returns writes the same circuit each time.</summary>
    public Action<TextWriter> Read(ParseResult parsed)
    {
        string name = parsed.GetRequiredValue(Name);
        Option<string>[] own = OptionsOf(name);
        if (All.Except([.. own, seed]).FirstOrDefault(option => parsed.GetValue(option) is not null) is { } stray)
        {
            throw new InputException(
                $"{stray.Name} does not apply to {name}", hint: $"use {string.Join(", ", own.Select(option => option.Name))}");
        }

        int Whole(Option<string> option, int least, int usual) => (int)(parsed.GetWhole(option, least, int.MaxValue) ?? usual);
        int draw = Whole(seed, 0, 1), height = Whole(rows, 1, 4);
        if (name == "qaoa")
        {
            NamedText file = InputFiles.ReadCircuit(parsed.GetValue(edges)
                ?? throw new InputException("qaoa needs a graph", hint: "add --edges FILE, with lines such as 0 1"));
            WeightedEdge[] graph = EdgeListReader.Read(file.Name, file.Text);
            return text => AlgorithmCircuits.MaxCut(text, graph, Whole(layers, 1, 1), draw);
        }

        return name switch
        {
            "treelike" => text => RandomCircuits.TreeLike(text, Units(Whole(qubits, 5, 17)), draw),
            "lattice" => text => RandomCircuits.Lattice(text, height, Whole(columns, 1, height), Whole(layers, 1, 8), draw),
            "triangles" => text => RandomCircuits.Triangles(text, Whole(levels, 0, 1), draw),
            "brickwork" => text => RandomCircuits.Brickwork(text, Whole(qubits, 2, 16), Whole(layers, 1, 8), false, draw),
            _ => text => AlgorithmCircuits.Fourier(text, Whole(qubits, 1, 16), draw),
        };
    }

    private static int Units(int qubits)
    {
        if (qubits > Limit.Qubits.Most)
            throw Limit.Qubits.Exceeded("this circuit");
        (int units, int left) = Math.DivRem(qubits - 1, 4);
        return left == 0 ? units : throw new InputException(
            $"a tree-like circuit has lines of four qubits and one hub, which cannot make {qubits}",
            hint: $"use --qubits {4 * units + 1} or {4 * units + 5}");
    }

    private Option<string>[] OptionsOf(string name)
    {
        Dictionary<string, Option<string>[]> families = new()
        {
            ["treelike"] = [qubits],
            ["lattice"] = [rows, columns, layers],
            ["triangles"] = [levels],
            ["qaoa"] = [edges, layers],
            ["brickwork"] = [qubits, layers],
            ["qft"] = [qubits],
        };
        return families.GetValueOrDefault(name) ?? throw new InputException(
            $"unknown family '{name}'", hint: Spelling.Suggestion(name, families.Keys) ?? $"choose {Name.Description}");
    }
}
