using System.Runtime.InteropServices;
using System.Text.Json.Nodes;
using GpuHemo.Cli.Terminal;
using GpuHemo.Evaluation;
using GpuHemo.IO;
using GpuHemo.IO.Cases;
using GpuHemo.IO.Running;
using GpuHemo.IO.Storage;

namespace GpuHemo.Cli.Serving;

/// <summary>
/// Answers the Python package. Each request gets any number of messages, and then one with the key "answer" or "errors".
/// docs/architecture.md lists the requests.
/// </summary>
/// <param name="channel">The caller.</param>
/// <param name="command">Runs a command line, and returns its exit status.</param>
internal sealed class Server(Channel channel, Func<IReadOnlyList<string>, Shell, int> command) : IDisposable
{
    /// <summary>It goes up only with a change that an older package could not follow.</summary>
    public const int Protocol = 1;

    private readonly CancellationTokenSource stop = new();
    private Evaluator? evaluator;

    private Evaluator Opened => evaluator ?? throw new InputException("no model is open. Send open first.");

    /// <summary>Returns when the input has ended. A study that is running then saves its members, as it does for Ctrl-C.</summary>
    public void Serve(CancellationToken cancel)
    {
        using CancellationTokenRegistration link = cancel.Register(stop.Cancel);
        channel.Send(
            new()
            {
                ["answer"] = new JsonObject { ["protocol"] = Protocol, ["version"] = Provenance.ThisVersion },
            }
        );
        foreach ((JsonObject request, byte[] data) in channel.Requests(stop.Cancel, cancel))
        {
            try
            {
                channel.Send(Answer(request, data));
            }
            catch (Exception) when (stop.IsCancellationRequested)
            {
                return;
            }
            catch (Exception fault) when (Failure.Of(fault) is { } failure)
            {
                channel.Send(new() { ["errors"] = JsonSummary.List(failure.Errors), ["status"] = failure.Status });
            }
        }
    }

    public void Dispose() => evaluator?.Dispose();

    private static string[] Texts(JsonNode? list) => [.. list?.AsArray().Select(text => (string)text!) ?? []];

    private JsonObject Answer(JsonObject request, byte[] data)
    {
        double[] numbers = MemoryMarshal.Cast<byte, double>(data).ToArray();
        if ((string?)request["do"] == "command")
            return Command(Texts(request["arguments"]));
        return new()
        {
            ["answer"] = (string?)request["do"] switch
            {
                "open" => Open(request),
                "evaluate" => Evaluate((int)request["members"]!, numbers),
                "count_steps" => new JsonObject { ["steps"] = Opened.CountSteps(numbers) },
                "read" => new ResultStream(channel, stop.Token).Send((string)request["path"]!, (bool)request["waveforms"]!),
                var other => throw new InputException($"this program knows no request '{other}'. Update it."),
            },
        };
    }

    private JsonObject Open(JsonObject request)
    {
        var shell = new RemoteShell(channel, TextWriter.Null, stop.Token);
        Input input = AnyInput.Load((string)request["path"]!, Texts(request["overrides"]));
        shell.Review(input);
        var options = new EvaluatorOptions
        {
            Device = (string?)request["device"] ?? "auto",
            Threads = (int?)request["threads"] ?? Environment.ProcessorCount,
            Waveforms = (bool?)request["waveforms"] ?? input.Plan.Study.KeepWaveforms,
            Steps = (int?)request["steps"],
            Cycles = (int?)request["cycles"],
        };
        evaluator?.Dispose();
        evaluator = new Simulation(input).CreateEvaluator(options);
        JsonObject facts = new InputFacts(input.Plan, input.Fit).ToJson(shell);
        facts["width"] = evaluator.Width;
        facts["outputs"] = new JsonArray([
            .. evaluator.Outputs.Select(output =>
            {
                JsonObject entry = ResultStream.Describe(output.Name, output.Units, [0, .. output.Shape]);
                entry["offset"] = output.Offset;
                return entry;
            }),
        ]);
        return facts;
    }

    /// <summary>Rows go out in blocks as they finish, so that neither side holds them twice.</summary>
    private JsonObject Evaluate(int members, double[] rows)
    {
        (int length, int noted, JsonObject messages) = (Opened.Parameters.Count, Opened.Notes.Count, []);
        if (rows.Length != (long)members * length)
            throw new InputException($"each of the {members} members needs {length} parameters.");
        void Send(ResultBlock block)
        {
            channel.Send(new() { ["first"] = block.First }, MemoryMarshal.AsBytes(block.Values.AsSpan(0, block.Count * Opened.Width)));
            lock (messages)
            {
                for (int m = 0; m < block.Count; m++)
                {
                    if (block.Results[m].Message is { } message)
                        messages[$"{block.First + m}"] = message;
                }
            }
        }
        Opened.Call(members, member => rows[(member * length)..((member + 1) * length)], Send, stop.Token);
        foreach (string note in Opened.Notes.Skip(noted))
            channel.Send(new() { ["warning"] = note });
        return new() { ["messages"] = messages };
    }

    private JsonObject Command(string[] arguments)
    {
        using var output = new StringWriter();
        int status = command([.. arguments, "--json"], new RemoteShell(channel, output, stop.Token));
        stop.Token.ThrowIfCancellationRequested();
        JsonObject printed = JsonNode.Parse(output.ToString())!.AsObject();
        return printed["errors"] is { } errors
            ? new() { ["errors"] = errors.DeepClone(), ["status"] = status }
            : new() { ["answer"] = printed };
    }

    /// <summary>Passes progress and warnings on to the caller.</summary>
    private sealed class RemoteShell(Channel channel, TextWriter output, CancellationToken cancel)
        : Shell(output, TextWriter.Null, isTerminal: true, cancel)
    {
        public override void Say(string message)
        {
            base.Say(message);
            if (message.Split(": ", 2) is ["warning", var text])
                channel.Send(new() { ["warning"] = text });
        }

        protected override void Show(string text, double share) => channel.Send(new() { ["progress"] = text, ["share"] = share });
    }
}
