using System.CommandLine.Help;
using System.CommandLine.Invocation;
using System.Text.Json.Nodes;
using GpuHemo.Cli.Commands;
using GpuHemo.Cli.Terminal;
using GpuHemo.IO;

namespace GpuHemo.Cli;

/// <summary>Parses the command line, runs a command, and turns what goes wrong into a message and an exit status.</summary>
internal static class App
{
    public static int Run(IReadOnlyList<string> args, Shell shell)
    {
        var root = new RootCommand("1D blood flow in vascular networks, for thousands of virtual patients at a time.");
        foreach (Verb verb in Verbs(shell))
            root.Add(verb);
        HelpOption help = root.Options.OfType<HelpOption>().Single();
        help.Action = new HelpWithExample((HelpAction)help.Action!);
        ParseResult parsed = root.Parse(
            args.Count == 0 ? ["--help"] : WithBareReportLast(args),
            new ParserConfiguration { ResponseFileTokenReplacer = null }
        );
        string resuming = parsed.CommandResult.Command is RunCommand or MergeCommand
            ? " For a study, the same command resumes from the members saved."
            : "";
        try
        {
            if (parsed.Errors.Count > 0)
            {
                string command = parsed.CommandResult.Command is Verb verb ? $"gpuhemo {verb.Name}" : "gpuhemo";
                throw new InputException([.. parsed.Errors.Select(error => $"{error.Message} See '{command} --help'.")]);
            }
            return parsed.Invoke(
                new InvocationConfiguration
                {
                    EnableDefaultExceptionHandler = false,
                    Output = shell.Output,
                    Error = shell.Messages,
                }
            );
        }
        catch (Exception fault) when (shell.Cancel.IsCancellationRequested && fault is not InputException)
        {
            shell.Say($"Stopped.{resuming}");
            return ExitStatus.Interrupted;
        }
        catch (Exception fault) when (Failure.Of(fault, resuming) is { } failure)
        {
            foreach (string error in failure.Errors)
                shell.Say($"error: {error}");
            if (parsed.CommandResult.Command is Verb verb && verb.WantsJson(parsed))
                shell.Print(JsonSummary.Text(new JsonObject { ["errors"] = JsonSummary.List(failure.Errors) }));
            return failure.Status;
        }
    }

    public static Verb[] Verbs(Shell shell) =>
        [
            new NewCommand(shell),
            new CheckCommand(shell),
            new RunCommand(shell),
            new FitCommand(shell),
            new ReportCommand(shell),
            new ExportCommand(shell),
            new ImportCommand(shell),
            new SubmitCommand(shell),
            new MergeCommand(shell),
            new DevicesCommand(shell),
            new BenchCommand(shell),
            new VerifyCommand(shell),
            new SchemaCommand(shell),
            new ServeCommand(shell),
        ];

    /// <summary>The page's name after --report is optional, so the option would take an input file for it.</summary>
    private static IReadOnlyList<string> WithBareReportLast(IReadOnlyList<string> args) =>
        args.SkipWhile(arg => arg != "--report").ElementAtOrDefault(1) is { } next
        && !next.Contains(".htm", StringComparison.OrdinalIgnoreCase)
            ? [.. args.Where(arg => arg != "--report"), "--report"]
            : args;

    private sealed class HelpWithExample(HelpAction standard) : SynchronousCommandLineAction
    {
        public override bool ClearsParseErrors => true;

        public override int Invoke(ParseResult parseResult)
        {
            int status = standard.Invoke(parseResult);
            string example = (parseResult.CommandResult.Command as Verb)?.Example ?? "new adan56 && gpuhemo run adan56/study.yaml";
            parseResult.InvocationConfiguration.Output.WriteLine($"Example:{Environment.NewLine}  gpuhemo {example}");
            return status;
        }
    }
}
