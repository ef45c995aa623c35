using Ttn.Circuits.Text;
using Ttn.Jobs.Files;
using Ttn.Jobs.Results;
using Ttn.Jobs.Running;

namespace Ttn;

/// <summary>Where a call's progress and files go. The file is opened before the run, so a bad path costs no simulation.</summary>
internal sealed class Delivery(IProgress<RunProgress> listener) : IProgress<JobProgress>
{
    public static Task<RunResult> OfAsync(
        Func<JobContext, Task<Result>> run, QuantumCircuit circuit, RunOptions? options, IProgress<RunProgress>? progress)
    {
        if (options is { StateVector: true })
            StateVectorSink.Check(circuit.Qubits);
        return OfAsync(run, options is { StateVector: true }, options?.SaveTo, progress);
    }

    /// <summary>Does a local or a remote run, and shows its result.</summary>
    public static async Task<RunResult> OfAsync(
        Func<JobContext, Task<Result>> run, bool stateVector, string? saveTo, IProgress<RunProgress>? progress)
    {
        using StateVectorSink? vector = stateVector ? new StateVectorSink() : null;
        using OutputFile? state = saveTo is null ? null : OutputFile.Create(saveTo, CancellationToken.None);
        if (state is { Stream.CanSeek: false })
            throw new InputException($"cannot save a state to '{saveTo}': it is a pipe or a terminal");
        Delivery? relay = progress is null ? null : new Delivery(progress);
        Result result = await run(new JobContext { Progress = relay, StateVector = vector, SavedState = state?.Stream });
        Complex[]? amplitudes = vector?.Finish();
        state?.Commit();
        return new RunResult(result, amplitudes);
    }

    public void Report(JobProgress value) => listener.Report(new RunProgress(value));
}
