using System.CommandLine;
using Serilog;
using Ttn.Cli.Files;
using Ttn.Cli.Options;
using Ttn.Cli.Printing;
using Ttn.Engine.Hosting;
using Ttn.Engine.Jobs;

namespace Ttn.Cli.Commands;

/// <summary><c>ttn run</c>: simulates a circuit in this process.</summary>
internal sealed class RunCommand : ICommand
{
    private readonly JobOptions jobOptions = new();
    private readonly ResourceOptions resources = new();
    private readonly PrintOptions print;

    public RunCommand(PrintOptions print)
    {
        this.print = print;
        Syntax = new Command("run", "Simulate an OpenQASM circuit in this process") { jobOptions.Circuit };
        foreach (Option option in (Option[])[.. jobOptions.All, .. resources.All, print.Json])
            Syntax.Add(option);
    }

    public Command Syntax { get; }

    public string Examples => """
          ttn run circuit.qasm --shots 4000 --seed 7
          ttn run circuit.qasm --observable "Z0 Z1" --amplitude 0101 --json
          ttn run circuit.qasm --max-bond 64 --memory 4GB
          python make_circuit.py | ttn run - --statevector state.npy
        """;

    public async Task RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        // First, so that the actor system starts while the files are read. It is left to end with the process.
        var host = new LocalHost(resources.Threads(parsed), resources.MemoryBytes(parsed));
        Job job = jobOptions.Read(parsed);
        using OutputFile? stateVector = jobOptions.CreateStateVectorFile(parsed, cancellation);
        Log.Information(
            "Read {File}: {Characters} characters, {Includes} included files; seed {Seed}",
            job.Source.Name, job.Source.Text.Length, job.Includes.Count, job.Seed);
        BackendAdvice.Print();

        JobResult result;
        using (ProgressBar? progress = ProgressBar.Start())
        {
            var context = new JobContext { Progress = progress, StateVector = stateVector?.Stream };
            result = await JobRunner.RunAsync(job, host, context, cancellation);
        }

        stateVector?.Commit();
        ResultPrinter.Print(result, parsed.GetValue(print.Json));
    }
}
