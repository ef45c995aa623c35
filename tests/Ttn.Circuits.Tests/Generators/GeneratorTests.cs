using Ttn.Circuits.Generators;
using Ttn.Circuits.OpenQasm;
using Ttn.Circuits.Text;
using Ttn.Reference;

namespace Ttn.Circuits.Tests.Generators;

public class GeneratorTests
{
    [Fact]
    public void FamiliesAreReadableAndHaveTheirQubitsAndPairGates()
    {
        Check(text => RandomCircuits.TreeLike(text, 3, 1), 13, 12 * 3);
        Check(text => RandomCircuits.Lattice(text, 3, 4, 8, 1), 12, 2 * 17);
        Check(text => RandomCircuits.Triangles(text, 2, 1), 81, 2 * 9 * 16 + 4 * 3);
        Check(text => RandomCircuits.Brickwork(text, 6, 3, shuffled: true, 1), 6, 3 + 2 + 3);
        Check(text => GraphCircuits.MaxCut(text, Graphs.BinaryTree(7), 2, 1), 7, 2 * 6);
        Check(text => AlgorithmCircuits.Fourier(text, 6, 1), 6, 5 + 15 + 3);
        Check(text => GraphCircuits.KickedIsing(text, 2, 1), 127, 2 * 144);
    }

    [Fact]
    public void TheWriterCountsGatesAsTheReaderDoes()
    {
        int each = QasmProgram.Read(new("a", Written(text => new CircuitWriter(text, 2, 1).Gate("can(1,1,1)", 0, 1)))).Bind()
            .Instructions.Count;
        var circuit = new CircuitWriter(TextWriter.Null, 2, 1);
        for (int gates = each; gates <= Limit.Gates.Most; gates += each)
            circuit.Gate("can(1,1,1)", 0, 1);
        Assert.Contains("gates", Assert.Throws<InputException>(() => circuit.Gate("can(1,1,1)", 0, 1)).Message);
    }

    [Fact]
    public void TheSeedDecidesTheCircuit()
    {
        static string Brickwork(int seed) => Written(text => RandomCircuits.Brickwork(text, 6, 2, shuffled: true, seed));

        Assert.Equal(Brickwork(1), Brickwork(1));
        Assert.NotEqual(Brickwork(1), Brickwork(2));
    }

    [Fact]
    public void EveryVertexOfACubicGraphHasThreeOtherNeighbours()
    {
        (int A, int B)[] edges = Graphs.RandomCubic(20, 1);
        Assert.All(Enumerable.Range(0, 20), vertex => Assert.Equal(3, Neighbours(edges, vertex).Except([vertex]).Count()));
    }

    [Theory]
    [InlineData(14, new[] { 0, 18 })]
    [InlineData(62, new[] { 61, 63, 72 })]
    [InlineData(109, new[] { 96, 114 })]
    [InlineData(126, new[] { 112, 125 })]
    public void TheHeavyHexagonHasIbmsNumbering(int qubit, int[] neighbours) =>
        Assert.Equal(neighbours, Neighbours(Graphs.HeavyHexagon(), qubit).Order());

    private static IEnumerable<int> Neighbours((int A, int B)[] edges, int vertex) =>
        edges.Where(edge => edge.A == vertex || edge.B == vertex).Select(edge => edge.A + edge.B - vertex);

    private static void Check(Action<TextWriter> write, int qubits, int pairGates)
    {
        string program = Written(write);
        Assert.NotEmpty(QasmProgram.Read(new("main.qasm", program)).Bind().Instructions);
        Assert.Contains($"qreg q[{qubits}];", program, StringComparison.Ordinal);
        Assert.Equal(pairGates, program.Split("],q[").Length - 1);
    }

    private static string Written(Action<TextWriter> write)
    {
        using var text = new StringWriter();
        write(text);
        return text.ToString();
    }
}
