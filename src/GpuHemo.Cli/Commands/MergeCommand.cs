using System.Diagnostics;
using GpuHemo.Cli.Terminal;
using GpuHemo.IO.Running;

namespace GpuHemo.Cli.Commands;

internal sealed class MergeCommand : Verb
{
    private readonly Shell shell;
    private readonly Argument<string[]> shards;
    private readonly Option<string> output;
    private readonly Option<bool> force;

    public MergeCommand(Shell shell)
        : base("merge", "Join the shards of a study, and compute its statistics.", "merge study.*-of-4.h5 -o study.h5")
    {
        this.shell = shell;
        shards = Takes<string[]>("SHARD.h5", "Every shard, in any order.", ArgumentArity.OneOrMore);
        output = OffersOutput("OUT.h5", "The whole result.", required: true);
        force = OffersForce();
        OffersJson();
    }

    protected override int Execute(ParseResult parsed)
    {
        long start = Stopwatch.GetTimestamp();
        string path = parsed.GetRequiredValue(output);
        ShardMerge.Merge(parsed.GetRequiredValue(shards), path, parsed.GetValue(force), shell.Say, shell.Cancel);
        return Summary.Print(path, Stopwatch.GetElapsedTime(start), shell, WantsJson(parsed));
    }
}
