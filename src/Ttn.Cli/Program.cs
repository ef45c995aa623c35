using Ttn.Cli.Commands;
using Ttn.Cli.Exiting;

Lifetime.Run(cancellation => TtnCommand.RunAsync(args, cancellation));
