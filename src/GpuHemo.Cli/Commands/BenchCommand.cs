using GpuHemo.Backends;
using GpuHemo.Cli.Benchmarking;
using GpuHemo.Cli.Terminal;
using GpuHemo.IO.Cases;
using GpuHemo.IO.Storage;
using GpuHemo.Model;
using GpuHemo.Solvers;

namespace GpuHemo.Cli.Commands;

internal sealed class BenchCommand : Verb
{
    private readonly Shell shell;
    private readonly Option<string> output,
        device,
        method;
    private readonly Option<int?> threads,
        seconds;
    private readonly Option<bool> force;

    public BenchCommand(Shell shell)
        : base("bench", "Compare the CPU with each device, over ensemble and network sizes.", "bench -o bench.json")
    {
        this.shell = shell;
        output = OffersOutput("BENCH.json", "Default bench.json; the plot goes beside it as .svg.");
        device = Offers<string>("--device", "DEVICE", "Compare with this one only; cpu for none. Default: all.");
        method = Offers<string>("--method", "M", "Only this method.").AcceptOnlyFromAmong([.. KernelMethods]);
        threads = OffersThreads();
        seconds = OffersCount("--seconds", "About how long to measure for; default 70. More reaches larger sizes.", 100_000);
        force = OffersForce();
    }

    private static IEnumerable<string> KernelMethods => Methods.All.Where(m => m.HasKernels).Select(m => m.Name);

    protected override int Execute(ParseResult parsed)
    {
        string path = parsed.GetValue(output) ?? "bench.json",
            plot = Path.ChangeExtension(path, ".svg");
        foreach (string file in (string[])[path, plot])
            AtomicFile.Claim(file, parsed.GetValue(force));
        using var catalog = new DeviceCatalog();
        IEnumerable<string> names = parsed.GetValue(device) is { } one ? [one] : DeviceCatalog.List().Select(info => info.Name);
        KernelDevice[] devices = new Origins().Locate(() =>
            names.SelectMany(name => catalog.Open(name, Precision.Single, shell.Say)).ToArray()
        );
        string[] methods = parsed.GetValue(method) is { } only ? [only] : [.. KernelMethods];
        // The CPU in double comes first, as the reference for the others.
        Backend[] backends =
        [
            .. devices
                .Prepend(null)
                .SelectMany(d => (Backend[])[new(Precision.Double, d), new(Precision.Single, d)])
                .Where(b => b.Precision == Precision.Single || b.Device?.Info.HasDoubles != false),
        ];
        double total = parsed.GetValue(seconds) ?? 70,
            share = total / backends.Length / (2 * methods.Length + 1);
        int cores = parsed.GetValue(threads) ?? Environment.ProcessorCount;
        var throughput = new Throughput(cores, shell.Cancel);
        List<Measurement> measured = [];
        foreach (Backend backend in backends)
        {
            shell.Say($"Measuring {backend.Name} in {backend.Precision.ToString().ToLowerInvariant()} precision.");
            measured.AddRange(throughput.Ensembles(backend, Methods.Default.Name, 0, share));
            foreach (string name in methods)
            {
                measured.AddRange([
                    .. throughput.Ensembles(backend, name, Throughput.TreeSizes[0], share),
                    .. throughput.Networks(backend, name, share),
                ]);
                if (backend.Device is null)
                    measured.AddRange(
                        throughput.Ensembles(backend with { Vectors = VectorWidth.Scalar }, name, Throughput.TreeSizes[0], 0)
                    );
            }
        }
        var report = new BenchReport(
            Provenance.ThisVersion,
            cores,
            [.. devices.Select(opened => opened.Info)],
            [.. backends.Take(2).Select(cpu => MachineLimits.Measure(cpu, Math.Min(0.2, total / 300)))],
            measured
        );
        shell.Output.WriteLine(report.Text(shell.Width));
        AtomicFile.WriteText(path, writer => writer.WriteLine(report.Json()));
        AtomicFile.WriteText(plot, writer => writer.Write(report.Plot()));
        shell.Say($"wrote {path} and {plot}");
        return ExitStatus.Done;
    }
}
