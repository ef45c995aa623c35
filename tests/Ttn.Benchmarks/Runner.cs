using System.ComponentModel;
using System.Diagnostics;
using System.Text.Json;

namespace Ttn.Benchmarks;

/// <summary>Runs the real program as a child process, on one circuit at a time.</summary>
internal sealed class Runner(string program) : IDisposable
{
    /// <summary>The system's record of peak memory ends with the process, so growth after the last look is missed.</summary>
    private const int MillisecondsBetweenLooks = 10;

    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("ttn-bench-");

    private string Circuit => Path.Combine(folder.FullName, "circuit.qasm");

    /// <summary>Writes the circuit of the next runs, and returns the number of its gates.</summary>
    public int Load(Workload workload)
    {
        using (StreamWriter text = File.CreateText(Circuit))
            workload.Write(text);
        return File.ReadLines(Circuit).SkipWhile(line => !line.StartsWith("qreg", StringComparison.Ordinal)).Count() - 1;
    }

    public Measurement Run(string[] options, int limit)
    {
        var start = new ProcessStartInfo("dotnet", [program, "run", Circuit, "--json", "--seed", "1", .. options])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        var clock = Stopwatch.StartNew();
        using Process child = Process.Start(start)!;
        Task<string> output = child.StandardOutput.ReadToEndAsync(), errors = child.StandardError.ReadToEndAsync();
        long peak = 0;
        while (!child.WaitForExit(MillisecondsBetweenLooks))
        {
            peak = Math.Max(peak, PeakBytes(child));
            if (clock.Elapsed.TotalSeconds < limit)
                continue;
            child.Kill();
            child.WaitForExit();
            return new Measurement(limit, peak / 1e6, default, Tables.OutOfTime);
        }
        double seconds = clock.Elapsed.TotalSeconds;
        if (child.ExitCode == 0)
            return new Measurement(seconds, peak / 1e6, JsonElement.Parse(output.Result), null);
        if (child.ExitCode != 3)
            Console.Error.Write(errors.Result);
        return new Measurement(seconds, peak / 1e6, default, child.ExitCode == 3 ? "no fit" : $"exit {child.ExitCode}");
    }

    public void Dispose() => folder.Delete(recursive: true);

    private static long PeakBytes(Process child)
    {
        try
        {
            child.Refresh();
            return Math.Max(child.PeakWorkingSet64, child.WorkingSet64);
        }
        catch (Exception error) when (error is InvalidOperationException or Win32Exception)
        {
            return 0; // It has just ended.
        }
    }
}
