using System.IO.Hashing;

namespace Ttn.Engine.Jobs;

/// <summary>Names the state that a job computes, so that a checkpoint is only ever resumed by a job with the same one.</summary>
internal static class JobKey
{
    /// <summary>
    /// The key of the state of one part of the job's circuit. The outputs and the seed are left out: they do not change the
    /// state.
    /// Stored checkpoints depend on this function.
    /// </summary>
    public static string Of(Job job, string part)
    {
        using var buffer = new MemoryStream();
        using var writer = new BinaryWriter(buffer);
        writer.Write(job.Source.Text);
        writer.Write(job.Includes.Count);
        foreach ((string name, string text) in job.Includes.OrderBy(include => include.Key, StringComparer.Ordinal))
        {
            writer.Write(name);
            writer.Write(text);
        }

        writer.Write(job.Initial ?? "");
        writer.Write(job.MaxBond ?? 0);
        writer.Write(job.Cutoff);
        writer.Write((int)job.Tree);
        writer.Write(job.TreeFile?.Text ?? "");
        writer.Write(job.Clusters ?? 0);
        writer.Write(part);
        foreach ((string name, string value) in job.Inputs.OrderBy(input => input.Key, StringComparer.Ordinal))
        {
            writer.Write(name);
            writer.Write(value);
        }

        return Convert.ToHexStringLower(XxHash128.Hash(buffer.GetBuffer().AsSpan(0, (int)buffer.Length)));
    }
}
