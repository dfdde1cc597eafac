using GpuHemo.Cli.Serving;
using GpuHemo.Cli.Terminal;
using GpuHemo.IO;

namespace GpuHemo.Cli.Commands;

internal sealed class ServeCommand(Shell shell)
    : Verb("serve", "Answer the Python package over the standard streams. It starts this by itself.", "serve")
{
    protected override int Execute(ParseResult parsed)
    {
        if (!Console.IsInputRedirected)
            throw new InputException("serve is for the Python package, and not for a terminal. See docs/python.md.");
        using var server = new Server(new(Console.OpenStandardInput(), Console.OpenStandardOutput()), App.Run);
        server.Serve(shell.Cancel);
        return ExitStatus.Done;
    }
}
