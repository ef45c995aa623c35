using System.IO.Hashing;
using System.Text.Json;
using Ttn.Engine.Origins;

namespace Ttn.Jobs.Requests;

/// <summary>Names the state that a job computes, so that a checkpoint is only ever resumed by a job with the same one.</summary>
internal static class CheckpointKey
{
    /// <summary>The options that are either hashed by name below or do not change the state.</summary>
    private static readonly string[] Apart =
    [
        "shots", "seed", "observables", "amplitudes", "statevector", "entropy", "initial", "max_bond", "cutoff", "min_fidelity",
        "tree", "fidelity_check", "time", "probabilities",
    ];

    /// <summary>
    /// The key of the state of one part of the circuit. Stored checkpoints depend on this function. Any later option counts only
    /// where it does not have its default, so a request that uses none keeps its key.
    /// </summary>
    public static string Of(Request request, string part)
    {
        RunOptions options = request.Options;
        using var buffer = new MemoryStream();
        using var writer = new BinaryWriter(buffer);
        writer.Write(request.Source.Text);
        writer.Write(request.Includes.Count);
        foreach ((string name, string text) in request.Includes.OrderBy(include => include.Key, StringComparer.Ordinal))
        {
            writer.Write(name);
            writer.Write(text);
        }

        writer.Write(options.Initial ?? "");
        writer.Write(options.MaxBond ?? 0);
        writer.Write(options.Cutoff);
        writer.Write((int)options.Tree.Kind);
        writer.Write(options.Tree.File?.Text ?? "");
        writer.Write(options.Clusters ?? 0);
        writer.Write(part);
        foreach ((string name, string value) in request.Inputs.OrderBy(input => input.Key, StringComparer.Ordinal))
        {
            writer.Write(name);
            writer.Write(value);
        }

        RunOptions small = options with { InitialState = null };
        foreach (JsonProperty later in RequestJson.Given(small).ExceptBy(Apart, field => field.Name))
            writer.Write(later.ToString());
        if (options.InitialState is { } initial)
            writer.Write(Origin.Reading(initial.Name, initial.Open, Digest));
        return Convert.ToHexStringLower(XxHash128.Hash(buffer.GetBuffer().AsSpan(0, (int)buffer.Length)));
    }

    private static byte[] Digest(Stream file)
    {
        var hash = new XxHash128();
        hash.Append(file);
        return hash.GetCurrentHash();
    }
}
