using GpuHemo.IO.Cases;
using GpuHemo.IO.Documents;
using GpuHemo.IO.Storage;

namespace GpuHemo.IO.Running;

/// <summary>Joins the shards of a study into the result that one run would have written.</summary>
internal static class ShardMerge
{
    public static void Merge(IReadOnlyList<string> paths, string output, bool overwrite, Action<string> say, CancellationToken cancel)
    {
        (string[] ordered, Provenance provenance) = Order(paths);
        if (provenance.Version != Provenance.ThisVersion)
            say(
                $"The shards were run by version {provenance.Version}; "
                    + $"the metrics, the statistics and the error check are those of {Provenance.ThisVersion}."
            );
        using IDisposable claim = AtomicFile.Lock(output, overwrite);
        Input input;
        using (var first = new ResultFile(ordered[0]))
            input = provenance.Version == Provenance.ThisVersion ? first.Input() : first.InputAsStored();
        new StudyRun(input, output) { Say = say, Overwrite = overwrite }.Complete(
            provenance,
            journal =>
            {
                int before = 0;
                foreach (string path in ordered)
                {
                    using var shard = new ResultFile(path);
                    StoredMembers.Copy(shard, before, input.Plan, journal, cancel);
                    before += shard.Members;
                }
            },
            cancel
        );
    }

    /// <summary>The files in the order of their shards, if they are all the shards of one run and each is there once.</summary>
    private static (string[] Paths, Provenance Provenance) Order(IReadOnlyList<string> paths)
    {
        var findings = new Findings();
        List<(string Path, Shard Shard, Provenance Provenance)> shards = [];
        foreach (string path in paths)
        {
            using ResultFile? file = findings.Attempt(() => ResultFile.OpenVerified(path));
            if (file?.Shard is { } shard)
                shards.Add((path, shard, file.Provenance));
            else if (file is not null)
                findings.Error(new(path, 0), "", "this is a whole result, not a shard. Leave it out.");
        }
        if (shards.Count == 0)
            findings.ThrowIfAny();
        // What most files agree on is the run; the others are the foreigners.
        var run = shards.GroupBy(shard => (shard.Shard.Count, shard.Provenance)).MaxBy(group => group.Count())!;
        Dictionary<int, string> found = [];
        foreach ((string path, Shard shard, Provenance provenance) in shards)
        {
            string? foreign = provenance.Difference(run.Key.Provenance)
                ?? (shard.Count != run.Key.Count ? $"{shard.Count} shards, not {run.Key.Count}" : null);
            if (foreign is not null)
                findings.Error(new(path, 0), "", $"this shard is foreign to {run.First().Path}: it was run with {foreign}. Run it again.");
            else if (!found.TryAdd(shard.Index, path))
                findings.Error(new(path, 0), "", $"shard {shard} is repeated; {found[shard.Index]} has it too. Leave one out.");
        }
        foreach (int missing in Enumerable.Range(0, run.Key.Count).Where(index => !found.ContainsKey(index)))
            findings.Error(
                new("merge", 0),
                "",
                $"shard {missing}/{run.Key.Count} is missing. Run it with --shard {missing}/{run.Key.Count}."
            );
        findings.ThrowIfAny();
        return ([.. found.OrderBy(shard => shard.Key).Select(shard => shard.Value)], run.Key.Provenance);
    }
}
