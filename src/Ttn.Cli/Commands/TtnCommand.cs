using System.CommandLine;
using System.CommandLine.Help;
using Ttn.Cli.Exiting;
using Ttn.Cli.Options;
using Ttn.Cli.Printing;
using Ttn.Jobs.Results;

namespace Ttn.Cli.Commands;

/// <summary>The whole command line: finds the command, runs it, and reports how it ended.</summary>
internal static class TtnCommand
{
    public static async Task<ExitCode> RunAsync(string[] args, CancellationToken cancellation)
    {
        var print = new PrintOptions();
        ICommand[] commands =
        [
            new RunCommand(print), new PlanCommand(print), new QueryCommand(print), new GenerateCommand(),
            new CoordinatorCommand(), new WorkerCommand(), new SubmitCommand(print), new StatusCommand(print),
            new ResultCommand(print), new CancelCommand(print), new DeleteCommand(print), new HealthCommand(),
            new CredentialsCommand(), new EngineCommand(),
        ];
        var root = new Command("ttn", "Simulate quantum circuits on a tree tensor network")
        {
            print.Verbose,
            new HelpOption("--help", "-h"),
            new VersionOption(),
        };
        foreach (ICommand command in commands)
            root.Add(command.Syntax);

        bool verbose = false, json = false;
        try
        {
            ParseResult parsed = Usage.Parse(root, args.Length == 0 ? ["--help"] : args);
            verbose = parsed.GetValue(print.Verbose);
            ICommand? chosen = Array.Find(commands, command => command.Syntax == parsed.CommandResult.Command);
            if (parsed.Action is null && chosen is not null)
            {
                json = chosen.IsService && parsed.GetValue<bool>(MemberOptions.LogJson);
                LogSink.Install(verbose, chosen.IsService, json);
                if (chosen.IsService)
                    Lifetime.ExpectSignal();
                await chosen.RunAsync(parsed, cancellation);
                return ExitCode.Done;
            }

            parsed.Invoke();
            if (parsed.Action is HelpAction)
                Console.WriteLine($"Examples:\n{chosen?.Examples ?? "  ttn run circuit.qasm\n  ttn run --help"}");
            return args.Length == 0 ? ExitCode.BadInput : ExitCode.Done;
        }
        catch (Exception) when (cancellation.IsCancellationRequested)
        {
            return ExitCode.Interrupted;
        }
        catch (Exception error)
        {
            if (json)
                Serilog.Log.Fatal("{Problem:l}", ErrorReport.Format(error, verbose));
            else
                StandardError.WriteLine(ErrorReport.Format(error, verbose));
            int code = JobError.Of(error).ExitCode;
            return code is JobError.BadInput or JobError.OutOfMemory ? (ExitCode)code : ExitCode.Failed;
        }
    }
}
