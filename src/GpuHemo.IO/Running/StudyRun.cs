using System.Diagnostics;
using System.Security.Cryptography;
using System.Text;
using GpuHemo.Backends;
using GpuHemo.Evaluation;
using GpuHemo.IO.Cases;
using GpuHemo.IO.Storage;
using GpuHemo.Kernels.Lanes;
using GpuHemo.Model;
using GpuHemo.Studies;
using GpuHemo.Studies.Designs;
using GpuHemo.Studies.ErrorEstimation;
using GpuHemo.Studies.Statistics;

namespace GpuHemo.IO.Running;

/// <summary>Takes an input to a result file: runs the members that are not saved yet, analyses them all, and writes the file.</summary>
internal sealed record StudyRun(Input Input, string Output)
{
    public string Device { get; init; } = "auto";
    public int Threads { get; init; } = Environment.ProcessorCount;
    public Shard? Shard { get; init; }
    public bool Overwrite { get; init; }

    /// <summary>A finished result of the same study with fewer members, which are then not run again.</summary>
    public string? Extends { get; init; }

    /// <summary>What a fit adds to the result.</summary>
    public List<Dataset> Further { get; init; } = [];

    /// <summary>Told what the run is doing.</summary>
    public Action<string> Say { get; init; } = _ => { };

    /// <summary>Told the members finished and their total, from any thread.</summary>
    public Action<int, int> Progress { get; init; } = (_, _) => { };

    /// <summary>The bytes that are free in a folder.</summary>
    public Func<string, long> FreeSpace { get; init; } = folder => new DriveInfo(folder).AvailableFreeSpace;

    public void Run(CancellationToken cancel)
    {
        if (Further.Count == 0)
            Input.RefuseFit();
        RunPlan plan = Input.Plan;
        int members = plan.Study.Design.Members,
            first = Shard?.First(members) ?? 0,
            count = (Shard?.End(members) ?? members) - first;
        if (Shard?.Count > members)
            throw new InputException($"--shard: {Shard?.Count} shards are more than the {members} members. Use fewer.");
        if (Extends is not null)
            CheckExtension(Extends, members);
        double bytes = (double)count * plan.Layout.Fields.Sum(field => Journal.Bytes(field, plan.Precision));
        if (bytes > Limits.OutputBytes)
            throw new InputException(
                $"the result would take {bytes / 1e9:N0} GB, and the limit is {Limits.OutputBytes / 1e9:N0}. "
                    + "List fewer probes, or run fewer members or samples."
            );
        Input.Files.Protect(Output);
        using IDisposable claim = AtomicFile.Lock(Output, Overwrite);
        using Evaluator evaluator = Input.Origins.Locate(() =>
            new Evaluator(plan, new() { Device = Device, Threads = Threads }) { Warn = note => Say($"warning: {note}") }
        );
        // By the whole study, so that its shards, and a run that is resumed, choose alike.
        evaluator.Weigh(members);
        if (evaluator.Backends[0].Device is not null && !plan.UsesKernels)
            Say("This run has no kernels, so it is solved on the CPU whatever the device.");
        if (evaluator.Backends[0].Device is not null && plan.UsesKernels && count > 1 && plan.TapeFor(evaluator.Backends[0]) is null)
            Say(
                "note: Only the steps of this study run on the device, so the host limits its speed; docs/performance.md says when that is so."
            );
        Backend[] workers = evaluator.Workers(count);
        Announce(workers, count);

        var provenance = Provenance.Of(Input, workers[0].Name.Split(':')[0]);
        CheckSpace(count, bytes, JournalPath(provenance));
        Complete(
            provenance,
            journal =>
            {
                if (journal.Members > 0)
                    Say($"Resuming: {journal.Members:N0} of {count:N0} members were saved by an earlier run.");
                if (Extends is not null)
                {
                    using var earlier = new ResultFile(Extends);
                    StoredMembers.Copy(earlier, 0, plan, journal, cancel);
                }
                int saved = journal.Members;
                int round = Math.Clamp(count - saved, 1, workers.Sum(plan.Solver.BatchSize));
                var forecast = new RunForecast(count - saved, round, Say);
                if (saved < count && plan.Solver.Trial(workers[0]) is { } seconds)
                    forecast.Expect(seconds);
                void Finished(int done)
                {
                    forecast.Finished(done);
                    Progress(saved + done, count);
                }
                evaluator.Run(first + saved, first + count, plan.Study.Design.Values, journal.Append, Finished, cancel);
                // Its memory and its devices are not needed for the statistics and the file.
                evaluator.Dispose();
            },
            cancel
        );
    }

    /// <summary>Has <paramref name="fill"/> bring the journal up to all members, then writes the result and removes the journal.</summary>
    public void Complete(Provenance provenance, Action<Journal> fill, CancellationToken cancel)
    {
        RunPlan plan = Input.Plan;
        string path = JournalPath(provenance),
            folder = Path.GetDirectoryName(Path.GetFullPath(Output))!;
        foreach (
            string other in Directory
                .GetFiles(folder, Path.GetFileName(Output) + ".????????????.partial")
                .Where(f => f != Path.GetFullPath(path))
        )
            Say($"{Path.GetFileName(other)} holds members of another input or version. It is not used, and can be deleted.");
        var journal = new Journal(path, plan.Layout, plan.Precision);
        bool written = false;
        try
        {
            Input.Origins.Locate(() =>
            {
                fill(journal);
                List<Analysis> analyses = [new(Further, () => { })];
                if (Shard is null && !plan.Study.IsSingleRun && Input.Fit is not { Posterior: null })
                {
                    var parallel = new ParallelOptions { MaxDegreeOfParallelism = Threads, CancellationToken = cancel };
                    analyses.Add(new StudyAnalysis(journal, parallel).Plan(plan.Study, plan.Layout, StatisticsProgress()));
                }
                if (Shard is null && plan.Study.CheckError)
                    analyses.AddRange(CheckError(journal, cancel));
                if (Shard is null)
                    analyses.AddRange(Midpoints.Plan(plan, Threads, cancel));
                new ResultWriter(Input, provenance, journal, Shard, Threads).Write(Output, analyses, Overwrite, cancel);
                return true;
            });
            written = true;
        }
        finally
        {
            journal.Dispose();
            if (written || journal.Members == 0)
                File.Delete(path);
        }
    }

    /// <summary>Only in a random or a quasi-random design do the first members not depend on how many there are.</summary>
    private void CheckExtension(string path, int members)
    {
        using var earlier = ResultFile.OpenVerified(path);
        if (earlier.Shard is not null || Shard is not null)
            throw new InputException("--extend takes a whole result, and writes one. Merge the shards first, and leave out --shard.");
        if (earlier.Fact("design") is not (SampledDesign.Random or SampledDesign.QuasiRandom) and var kind)
            throw new InputException(
                $"--extend: {path} is a {kind}{(kind == "single run" ? "" : " design")}, and only a random or quasi-random one can grow. Run it anew."
            );
        if (members <= earlier.Members)
            throw new InputException($"--extend: {path} has {earlier.Members:N0} members already. Give the new total with --members.");
        Say($"Extending: {earlier.Members:N0} members are taken from {path}.");
        if (earlier.Provenance.Version != Provenance.ThisVersion)
            Say($"note: They were run by version {earlier.Provenance.Version}, whose mesh may differ from that of the new ones.");
        if (!earlier.Has("time"))
            Say("warning: It kept no waveforms, so the bands of the waves are those of the new members alone. The metrics are of all.");
    }

    /// <summary>The journal and the result lie side by side at the end. A file system that reports no size is not checked.</summary>
    private void CheckSpace(int count, double journalBytes, string journal)
    {
        RunPlan plan = Input.Plan;
        double kept = plan.Study.KeepWaveforms || Shard is not null
                ? journalBytes
                : (double)count
                    * plan.Layout.Fields.Where(field => field.Kind is not (FieldKind.Wave or FieldKind.Time))
                        .Sum(field => Journal.Bytes(field, plan.Precision)),
            statistics = plan.Study.IsSingleRun || Shard is not null
                ? 0
                : (double)ColumnSummary.Names.Length * sizeof(double) * plan.Layout.Width,
            needed = journalBytes + kept + statistics - (File.Exists(journal) ? new FileInfo(journal).Length : 0);
        string folder = Path.GetDirectoryName(Path.GetFullPath(Output))!;
        if (needed < 1e7 || FreeSpace(folder) is not (> 0 and var free) || needed <= free)
            return;
        throw new InputException(
            $"the run needs {needed / 1e9:N2} GB for its saved members and its result, and {folder} has {free / 1e9:N2} GB free. "
                + "Write it elsewhere with -o, list fewer probes, store fewer samples, or set keep: summary."
        );
    }

    /// <summary>Says every few seconds what share is done, and nothing if it is all done before that.</summary>
    private Action<double> StatisticsProgress()
    {
        long last = Stopwatch.GetTimestamp();
        return share =>
        {
            long seen = Interlocked.Read(ref last);
            if (
                Stopwatch.GetElapsedTime(seen).TotalSeconds > 2
                && Interlocked.CompareExchange(ref last, Stopwatch.GetTimestamp(), seen) == seen
            )
                Say($"Statistics: {100 * share:F0} % done");
        };
    }

    private Analysis[] CheckError(Journal journal, CancellationToken cancel)
    {
        try
        {
            return [NumericalError.Plan(Input.Plan, journal, Threads, Say, cancel)];
        }
        catch (CaseException fault)
        {
            Say($"The numerical error was not estimated, because on the finer mesh {fault.Fault}");
            return [];
        }
    }

    /// <summary>The name holds a digest of all that decides the numbers, down to the build of the solver.</summary>
    private string JournalPath(Provenance provenance)
    {
        IEnumerable<Guid> builds = ((Type[])[typeof(Journal), typeof(RunPlan), typeof(DoubleLane)]).Select(type =>
            type.Module.ModuleVersionId
        );
        byte[] digest = SHA256.HashData(Encoding.UTF8.GetBytes($"{provenance} {Shard} {string.Join(' ', builds)}"));
        return $"{Output}.{Convert.ToHexStringLower(digest.AsSpan(0, 6))}.partial";
    }

    private void Announce(Backend[] workers, int count)
    {
        RunPlan plan = Input.Plan;
        int threads = workers.Sum(worker => worker.Threads);
        string where = workers[0].Device is null
            ? $"cpu ({threads} thread{(threads > 1 ? "s" : "")}{(plan.UsesKernels ? $", {workers[0].Width} lanes" : "")})"
            : string.Join(" and ", workers.Select(worker => $"{worker.Name} ({worker.Device!.Info.Model})").Distinct());
        Say(
            $"{plan.Study.Case.Name}: {count:N0} member{(count > 1 ? "s" : "")}, {plan.SolvedBy}, "
                + $"{plan.Precision.ToString().ToLowerInvariant()} precision, on {where}"
        );
    }
}
