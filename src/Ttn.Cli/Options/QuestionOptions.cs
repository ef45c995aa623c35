using System.CommandLine;
using Ttn.Cli.Files;
using Ttn.Engine.Jobs;

namespace Ttn.Cli.Options;

/// <summary>The options for the outputs that a circuit and a saved state both give.</summary>
internal sealed class QuestionOptions
{
    private readonly Option<string> shots = new("--shots")
    {
        HelpName = "N",
        Description = $"Draw N shots. Default: {Questions.DefaultShots} when no other output is named",
    };

    private readonly Option<string> seed = new("--seed")
    {
        HelpName = "S",
        Description = "The same seed gives the same counts. Default: random, and printed",
    };

    private readonly Option<string[]> observable = new("--observable")
    {
        HelpName = "P",
        Description = "Expectation of a Pauli sum: Z0, \"0.5*Z0 - 2*Z1 X3\" or XIZI. Repeatable",
    };

    private readonly Option<string[]> observableFiles = new("--observables")
    {
        HelpName = "FILE",
        Description = "A file with one observable a line",
    };

    private readonly Option<string[]> amplitude = new("--amplitude")
    {
        HelpName = "BITS",
        Description = "Amplitude of a basis state, qubit 0 rightmost. Repeatable",
    };

    private readonly Option<string> stateVector = new("--statevector")
    {
        HelpName = "FILE.npy",
        Description = "Write the dense vector for numpy",
    };

    private readonly Option<bool> entropy = new("--entropy")
    {
        Arity = ArgumentArity.Zero,
        Description = "Entanglement entropy and Schmidt values of each edge of the tree",
    };

    public IEnumerable<Option> All => [shots, seed, observable, observableFiles, amplitude, stateVector, entropy];

    public string? StateVectorPath(ParseResult parsed) => parsed.GetValue(stateVector);

    /// <summary>A copy of a job or a query that asks what these options ask.</summary>
    public T Fill<T>(T blank, ParseResult parsed)
        where T : Questions => blank with
        {
            Shots = parsed.GetCount(shots),
            Seed = parsed.GetWhole(seed, 0, long.MaxValue) ?? Random.Shared.Next(),
            Amplitudes = parsed.GetValue(amplitude) ?? [],
            StateVector = StateVectorPath(parsed) is not null,
            Entropy = parsed.GetValue(entropy),
            Observables =
            [
                .. parsed.GetValue(observable) ?? [],
                .. (parsed.GetValue(observableFiles) ?? []).SelectMany(InputFiles.ReadObservables),
            ],
        };
}
