using System.CommandLine;
using Serilog;
using Ttn.Circuits.Text;
using Ttn.Cli.Files;
using Ttn.Cli.Options;
using Ttn.Cli.Printing;
using Ttn.Jobs.Requests;

namespace Ttn.Cli.Commands;

/// <summary><c>ttn run</c>: simulates a circuit in this process.</summary>
internal sealed class RunCommand : ICommand
{
    private readonly RequestOptions options = new();
    private readonly ResourceOptions resources = new();
    private readonly PrintOptions print;

    private readonly Option<string> checkpoint = Flag.Text(
        "--checkpoint", "DIR",
        "Keep checkpoints here. After a kill, the same command with the same --seed goes on from the last one");

    public RunCommand(PrintOptions print)
    {
        this.print = print;
        Syntax = new Command("run", "Simulate an OpenQASM circuit in this process") { options.Circuit }
            .With([.. options.All, .. resources.All, checkpoint, print.Json]);
    }

    public Command Syntax { get; }

    public string Examples => """
          ttn run circuit.qasm --shots 4000 --seed 7
          ttn run circuit.qasm --observable "Z0 Z1" --amplitude 0101 --json
          ttn run circuit.qasm --max-bond 64 --memory 4GB
          ttn run ansatz.qasm --inputs angles.csv --observables hamiltonian.txt
          python make_circuit.py | ttn run - --statevector state.npy
        """;

    public async Task RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        // First, so that the actor system starts while the files are read. It is left to end with the process.
        string? checkpoints = parsed.GetValue(checkpoint) is { } folder ? CreateFolder(folder) : null;
        var simulator = new Simulator(resources.Threads(parsed), resources.MemoryBytes(parsed), checkpoints);
        Request request = options.Read(parsed);
        using ResultFiles files = options.CreateFiles(parsed, cancellation);
        files.RefuseToSaveToPipe();
        Log.Information(
            "Read {File}: {Characters} characters, {Includes} included files; seed {Seed}",
            request.Source.Name, request.Source.Text.Length, request.Includes.Count, request.Options.Seed);
        resources.NoteIfLowered(parsed);
        BackendAdvice.Print();
        await files.DeliverAsync(
            context => simulator.RunAsync(request, context, cancellation), request.Source.Name, parsed.GetValue(print.Json));
    }

    private static string CreateFolder(string path)
    {
        try
        {
            return Directory.CreateDirectory(path).FullName;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException($"cannot keep checkpoints in '{path}': {error.Message}");
        }
    }
}
