using System.Diagnostics;
using System.Globalization;
using System.Text;
using Xunit.Abstractions;

namespace Ttn.Fuzz.Tests;

/// <summary>
/// Feeds a reader damaged inputs: a fixed few, or with TTN_FUZZ_SECONDS as many as fit into that time, from a random seed or
/// from TTN_FUZZ_SEED. Each must give a result or <typeparamref name="TRefusal"/>, without hanging or allocating too much.
/// </summary>
internal sealed class Campaign<TRefusal>(ITestOutputHelper output, Action<byte[]> read, long mostBytes = 64 << 20)
    where TRefusal : Exception
{
    private const int QuickCases = 2000, LongestShown = 2000;

    private readonly TimeSpan hang = TimeSpan.FromMinutes(1);
    private readonly Dictionary<string, (int Length, string Report)> faults = [];
    private volatile int seed;
    private int cases;
    private int accepted;

    public void Run(params byte[][] samples)
    {
        Assert.All(samples, read);
        var mutator = new Mutator(samples);
        int? seconds = Setting("TTN_FUZZ_SECONDS");
        int first = seed = Setting("TTN_FUZZ_SEED") ?? (seconds is null ? 0 : Random.Shared.Next(1 << 30));
        var clock = Stopwatch.StartNew();
        var thread = new Thread(() =>
        {
            for (; seconds is null ? cases < QuickCases : clock.Elapsed.TotalSeconds < seconds; cases++)
                Try(mutator.Make(seed = first + cases));
        });
        thread.IsBackground = true;
        thread.Start();
        for (int watched = seed; !thread.Join(hang); watched = seed)
            Assert.True(watched != seed, Report(mutator.Make(watched), "the reader hangs"));

        output.WriteLine($"{cases} cases from seed {first} in {clock.Elapsed.TotalSeconds:F0} s, {accepted} accepted");
        Assert.True(faults.Count == 0, string.Join("\n\n", faults.Values.Select(fault => fault.Report)));
        Assert.InRange(accepted, 1, cases - 1);
    }

    private static int? Setting(string name) =>
        Environment.GetEnvironmentVariable(name) is { Length: > 0 } text ? int.Parse(text, CultureInfo.InvariantCulture) : null;

    private void Try(byte[] input)
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        Exception? error = Record.Exception(() => read(input));
        long allocated = GC.GetAllocatedBytesForCurrentThread() - before;
        if (error is null)
            accepted++;
        else if (error is not TRefusal)
            Keep(error.GetType() + string.Concat(error.StackTrace!.Split('\n').Take(3)), input, error.ToString());
        if (allocated > mostBytes)
            Keep("memory", input, $"the reader allocated {allocated} bytes");
    }

    /// <summary>Keeps the shortest input of each kind of fault, so that one fault does not hide the others.</summary>
    private void Keep(string kind, byte[] input, string fault)
    {
        if (!faults.TryGetValue(kind, out (int Length, string Report) known) || input.Length < known.Length)
            faults[kind] = (input.Length, Report(input, fault));
    }

    private string Report(byte[] input, string fault)
    {
        ReadOnlySpan<byte> start = input.AsSpan(0, Math.Min(input.Length, LongestShown));
        string shown = System.Text.Unicode.Utf8.IsValid(start) && !start.Contains((byte)0)
            ? Encoding.UTF8.GetString(start)
            : Convert.ToHexString(start);
        return $"seed {seed}, {input.Length} bytes: {shown}\n{fault}";
    }
}
