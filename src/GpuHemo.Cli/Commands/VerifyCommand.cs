using System.Collections.Concurrent;
using GpuHemo.Backends;
using GpuHemo.Cli.Terminal;
using GpuHemo.IO;
using GpuHemo.IO.Cases;
using GpuHemo.IO.Exports;
using GpuHemo.Model;
using GpuHemo.Verification;

namespace GpuHemo.Cli.Commands;

internal sealed class VerifyCommand : Verb
{
    private readonly Shell shell;
    private readonly Option<string> device,
        reference,
        plots;
    private readonly Argument<string[]> names;

    public VerifyCommand(Shell shell)
        : base("verify", "Run the papers' and the benchmark's cases, and compare with their check values.", "verify --device cpu")
    {
        this.shell = shell;
        names = Takes<string[]>("CASE", "Only these; default all.", ArgumentArity.ZeroOrMore);
        device = OffersDevice();
        reference = Offers<string>("--reference", "FOLDER", "Also compare whole waveforms with the benchmark's data set in this folder.");
        plots = Offers<string>("--plots", "FOLDER", "With --reference: draw the comparison here, an SVG file for each case.");
    }

    /// <summary>Prints the checks of each suite as it ends, and returns the exit status.</summary>
    public static int Report(IEnumerable<(string Name, Check[] Checks)> suites, Shell shell)
    {
        int passed = 0,
            failed = 0;
        foreach ((string name, Check[] checks) in suites)
        {
            shell.Print(
                [
                    [$"{name}: quantity", "source", "expected", "computed", "tolerance", "verdict"],
                    .. checks.Select(c =>
                        (string[])
                            [
                                $"  {c.Quantity}",
                                c.Source,
                                $"{c.Expected:G7}",
                                $"{c.Computed:G7}",
                                c.Rule switch
                                {
                                    Rule.AtMost => "at most",
                                    Rule.AtLeast => "at least",
                                    Rule.Within or _ => $"±{c.Tolerance:G3}",
                                },
                                c.Passes ? "pass" : "FAIL",
                            ]
                    ),
                ],
                textColumns: 2
            );
            shell.Print("");
            (passed, failed) = (passed + checks.Count(check => check.Passes), failed + checks.Count(check => !check.Passes));
        }
        shell.Output.WriteLine($"{passed} of {passed + failed} checks met.");
        return failed == 0 ? ExitStatus.Done : ExitStatus.NoResult;
    }

    protected override int Execute(ParseResult parsed)
    {
        Suite[] Named(string name) =>
            Array.FindAll(Suite.All, suite => suite.Name == name || suite.Name.Split(',')[0] == name) is { Length: > 0 } found
                ? found
                : throw new InputException(
                    $"there are no checks for '{name}'. There are: {string.Join(", ", Suite.All.Select(suite => suite.Name.Split(',')[0]).Distinct())}."
                );
        Suite[] suites = parsed.GetValue(names) is { Length: > 0 } chosen ? [.. chosen.SelectMany(Named)] : Suite.All;
        (string? published, string? pictures) = (parsed.GetValue(reference), parsed.GetValue(plots));
        if (published is null ? pictures is not null : !Directory.Exists(published))
            throw new InputException("--reference must name the folder with the benchmark's data set.");
        IEnumerable<Check> Compare(Rig rig, string network)
        {
            var comparison = new PublishedWaveforms(published!, network, rig.Run(network));
            if (pictures is not null)
                new OutputFolder(pictures, overwrite: true).Write($"{network}.svg", writer => writer.Write(comparison.Plot()));
            return comparison.Checks();
        }
        if (published is not null)
            suites =
            [
                .. suites,
                .. suites
                    .Select(suite => suite.Name)
                    .Intersect(BoileauChecks.Networks)
                    .Select(name => new Suite($"{name}, waveforms", rig => Compare(rig, name))),
            ];
        using var catalog = new DeviceCatalog();
        IReadOnlyList<KernelDevice> Open() =>
            catalog.Open(parsed.GetValue(device) ?? "auto", Precision.Single, note => shell.Say($"warning: {note}"));
        KernelDevice? first = new Origins().Locate(Open) is [var one, ..] ? one : null;
        shell.Say(
            $"Verifying on {first?.Info.Name ?? "cpu"}; methods without kernels run on the host"
                + (first?.Info.HasDoubles == false ? ", and so does all in double precision, which it lacks." : ".")
        );
        var rig = new Rig(first, shell.Cancel);
        return Report(
            Partitioner
                .Create(suites, EnumerablePartitionerOptions.NoBuffering)
                .AsParallel()
                .AsOrdered()
                .WithMergeOptions(ParallelMergeOptions.NotBuffered)
                .Select(suite => (suite.Name, suite.Run(rig).ToArray())),
            shell
        );
    }
}
