using System.Collections.ObjectModel;
using System.Text.Json.Serialization;
using Ttn.Circuits.Channels;
using Ttn.Circuits.Model;
using Ttn.Circuits.OpenQasm;
using Ttn.Circuits.Text;
using Ttn.Jobs.Fields;

namespace Ttn.Jobs.Requests;

/// <summary>
/// Everything that decides a result. The command line, the library and the HTTP API each make one. No path in it is ever opened,
/// so it can be sent to another machine.
/// </summary>
/// <param name="Source">The OpenQASM program.</param>
internal sealed record Request([property: JsonConverter(typeof(SourceField))] NamedText Source)
{
    /// <summary>The text of every file that the program includes, by the name that the reader asks for.</summary>
    [JsonConverter(typeof(IncludesField))]
    public IReadOnlyDictionary<string, string> Includes { get => field ?? ReadOnlyDictionary<string, string>.Empty; init; }

    /// <summary>The value of each <c>input</c> of the program, as typed.</summary>
    [JsonIgnore]
    public IReadOnlyDictionary<string, string> Inputs { get => field ?? ReadOnlyDictionary<string, string>.Empty; init; }

    /// <summary>For a sweep, the inputs of each of its runs, in place of <see cref="Inputs"/>.</summary>
    [JsonIgnore]
    public IReadOnlyList<InputRow>? Rows { get; init; }

    /// <summary>Both, as the one field of a job.</summary>
    [JsonPropertyName("inputs")]
    [JsonConverter(typeof(InputsField))]
    public GivenInputs? GivenInputs { get => new(Inputs, Rows); init => (Inputs, Rows) = (value?.Values!, value?.Rows); }

    /// <summary>Options without a seed are given a random one.</summary>
    [JsonIgnore]
    public RunOptions Options { get; init => field = value with { Seed = value.Seed ?? Random.Shared.Next() }; } = new();

    /// <summary>The circuit of this source and these inputs, if the maker of the request has it already.</summary>
    [JsonIgnore]
    public Circuit? Bound { get; init; }

    public Request With(Func<RunOptions, RunOptions> change) => this with { Options = change(Options) };

    /// <summary>A sweep over these rows. The request's own inputs count wherever a row gives no value.</summary>
    public Request WithRows(IEnumerable<InputRow> rows) => this with
    {
        Inputs = ReadOnlyDictionary<string, string>.Empty,
        Rows = [.. rows.Select(row => row with { Values = row.Values.UnionBy(Inputs, input => input.Key).ToDictionary() })],
    };

    public QasmProgram ReadProgram(NoiseRules? noise) => QasmProgram.Read(
        Source, Includes.GetValueOrDefault, Options.UPhase is { } phase ? phase == UPhase.Specification : null, noise);

    public Circuit ReadCircuit(RecentTexts? recent = null) => (Options is { UPhase: null, Noise: null } ? Bound : null)
        ?? (recent?.ProgramOf(this) ?? ReadProgram(Options.Noise?.Rules(NoiseModelReader.Read))).Bind(Inputs);
}
