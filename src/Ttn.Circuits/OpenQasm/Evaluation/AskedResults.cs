using Ttn.Circuits.Gates;
using Ttn.Circuits.Model;
using Ttn.Circuits.OpenQasm.Syntax;
using Ttn.Circuits.Text;

namespace Ttn.Circuits.OpenQasm.Evaluation;

/// <summary>
/// Turns Braket's result pragmas into outputs of the final state. In Braket the first qubit is the most significant.
/// </summary>
internal sealed class AskedResults(Evaluator program)
{
    private const string OtherOrder =
        "Amplitudes and the state vector have qubit 0 rightmost, where Braket's pragmas have it leftmost.";

    /// <summary>Braket prints matrices to about eight digits.</summary>
    private const double LargestDefect = 1e-6;

    private const int MostHermitianQubits = 5;

    private readonly List<ResultStatement> statements = [];

    public string[] Notes => statements.Exists(asked => asked is AmplitudeResult or StateVectorResult) ? [OtherOrder] : [];

    public void Add(ResultStatement statement) =>
        statements.Add(
            program.Names.AtTopLevel ? statement : throw statement.At.Error("a result cannot be asked inside a block"));

    /// <summary>Once the whole program has been read, so that all its qubits are known.</summary>
    public AskedResult[] Finish()
    {
        if (statements.OfType<DensityResult>().ElementAtOrDefault(1) is { } second)
            throw second.At.Error("only one density_matrix result is supported", "--save the state, and query it with --density");

        if (statements.OfType<ProbabilityResult>().ElementAtOrDefault(1) is { } further)
            throw further.At.Error("only one probability result is supported", "ask for all of their qubits in one");

        // A pragma may name hardware qubits that no gate does, and that 'all' must then cover.
        foreach (Expression target in statements.OfType<ExpectationResult>().SelectMany(asked => asked.Factors)
            .SelectMany(factor => factor.Targets ?? [])
            .Concat(statements.OfType<DensityResult>().SelectMany(asked => asked.Targets ?? []))
            .Concat(statements.OfType<ProbabilityResult>().SelectMany(asked => asked.Targets ?? [])))
        {
            program.References.QubitsOf(target);
        }

        return [.. statements.SelectMany(OutputsOf)];
    }

    /// <summary>The coefficient of a string P is tr(P M) / 2ⁿ.</summary>
    private static List<PauliTerm> InPaulis(Complex[] matrix, int[] qubits)
    {
        int side = 1 << qubits.Length;
        List<PauliTerm> terms = [];
        for (int n = 0; n < side * side; n++)
        {
            // With Y = iXZ, a string takes |c⟩ to i^|flip & sign| (-1)^|c & sign| |c ^ flip⟩.
            (int flip, int sign) = Math.DivRem(n, side);
            Complex trace = Enumerable.Range(0, side).Aggregate(Complex.Zero, (sum, c) =>
                sum + matrix[c * side + (c ^ flip)] * (int.PopCount(c & sign) % 2 == 0 ? 1 : -1));
            double weight = Enumerable.Repeat(Complex.ImaginaryOne, int.PopCount(flip & sign))
                .Aggregate(trace, Complex.Multiply).Real;
            (int, Pauli)[] factors = [.. qubits.Select((qubit, i) => (qubit, bit: side >> 1 >> i))
                .Where(at => ((flip | sign) & at.bit) != 0)
                .Select(at => (at.qubit, (flip & at.bit) == 0 ? Pauli.Z : (sign & at.bit) == 0 ? Pauli.X : Pauli.Y))];
            if (weight != 0)
                terms.Add(new PauliTerm(weight / side, factors));
        }

        return terms;
    }

    private IEnumerable<AskedResult> OutputsOf(ResultStatement statement) => statement switch
    {
        AmplitudeResult asked => asked.States.Select(state => state.Width == program.Declarations.QubitCount
            ? new AskedAmplitude(
                string.Concat(Enumerable.Range(0, state.Width).Select(bit => (state.Value >> bit).IsEven ? '0' : '1')))
            : throw state.At.Error($"this state needs a bit for each of the {program.Declarations.QubitCount} qubits")),
        DensityResult asked => QubitsOf(asked.Targets) is var qubits && qubits.Length <= Limit.DensityQubits.Most
            ? [new AskedDensity([.. Enumerable.Reverse(qubits)])]
            : throw Limit.DensityQubits.Exceeded("this density_matrix", asked.At.Place),
        ProbabilityResult asked => QubitsOf(asked.Targets) is var qubits && qubits.Length <= Limit.ProbabilityQubits.Most
            ? [new AskedProbabilities([.. Enumerable.Reverse(qubits)])]
            : throw Limit.ProbabilityQubits.Exceeded("this probability", asked.At.Place),
        ExpectationResult { Factors: [{ Targets: null } each] } asked => QubitsOf(null).Select(qubit =>
            new AskedExpectation($"{asked.Text} [{qubit}]", new PauliSum(TermsOf(each, [qubit])))),
        ExpectationResult asked => [new AskedExpectation(asked.Text, ProductOf(asked.Factors))],
        _ => [new AskedStateVector(statement.At.Place)],
    };

    private int[] QubitsOf(Expression[]? targets) =>
        [.. targets?.SelectMany(target => program.References.QubitsOf(target).All)
            ?? Enumerable.Range(0, program.Declarations.QubitCount)];

    private PauliSum ProductOf(ResultFactor[] factors)
    {
        (List<PauliTerm> terms, HashSet<int> seen) = ([new(1, [])], []);
        foreach (ResultFactor factor in factors)
        {
            int[] qubits = QubitsOf(factor.Targets);
            if (!Array.TrueForAll(qubits, seen.Add))
                throw factor.At.Error("a qubit appears twice in this observable");
            List<PauliTerm> own = TermsOf(factor, qubits);
            if ((long)terms.Count * own.Count * seen.Count > Limit.Products.Most)
                throw Limit.Products.Exceeded("this observable", factor.At.Place);
            terms = [.. terms.SelectMany(
                _ => own, (a, b) => new PauliTerm(a.Coefficient * b.Coefficient, [.. a.Factors, .. b.Factors]))];
        }

        return new PauliSum(terms.ConvertAll(term => term with { Factors = [.. term.Factors.Order()] }));
    }

    private List<PauliTerm> TermsOf(ResultFactor factor, int[] qubits)
    {
        if (factor.Rows is null)
        {
            return qubits.Length == 1
                ? InPaulis(StandardGate.ByName[factor.Name == "i" ? "id" : factor.Name].Matrix([]), qubits)
                : throw factor.At.Error($"'{factor.Name}' takes one qubit, but is given {qubits.Length}");
        }

        if (qubits.Length > MostHermitianQubits)
            throw new Limit(MostHermitianQubits, "qubits").Exceeded("this hermitian", factor.At.Place);
        Complex[] matrix = program.Expressions.Matrix(factor.Rows, qubits.Length, "hermitian", factor.At);
        double size = matrix.Sum(entry => entry.Magnitude);
        return double.IsFinite(size)
            && matrix.Zip(Unitaries.Adjoint(matrix)).All(pair => (pair.First - pair.Second).Magnitude <= LargestDefect * size)
            ? InPaulis(matrix, qubits)
            : throw factor.At.Error("this matrix is not Hermitian");
    }
}
