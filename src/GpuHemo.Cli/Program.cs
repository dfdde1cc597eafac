using System.Runtime.InteropServices;
using GpuHemo.Cli;
using GpuHemo.Cli.Terminal;

if (args is ["run", var file, ..])
    WarmUp.Start(file);
using var stop = new CancellationTokenSource();
void Interrupt(PosixSignalContext signal)
{
    // The first signal lets the run save its last block; a second one ends the process at once.
    signal.Cancel = !stop.IsCancellationRequested;
    stop.Cancel();
}
using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Interrupt);
using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Interrupt);
return App.Run(args, new Shell(Console.Out, Console.Error, !Console.IsErrorRedirected, stop.Token) { Width = Shell.ConsoleWidth() });
