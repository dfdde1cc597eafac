using System.Globalization;
using GpuHemo.Cli.Terminal;
using GpuHemo.Evaluation;
using GpuHemo.Evaluation.Metrics;
using GpuHemo.IO.Cases;
using GpuHemo.IO.Exports;
using GpuHemo.IO.Storage;
using GpuHemo.Model;
using GpuHemo.Studies;
using GpuHemo.Studies.Statistics;

namespace GpuHemo.Cli.Reports;

/// <summary>What the page shows, in clinical units, thinned so that its size does not grow with members or vessels.</summary>
internal sealed class ReportData(ResultFile result)
{
    public const int MostSamples = 500;

    /// <summary>The median, and the ends of the middle 90 %.</summary>
    public static readonly string[] BandNames = ["p50", "p5", "p95"];
    private const int MostFailures = 50,
        MostSnapshots = 6,
        MostFrames = 12,
        MostPairs = 10,
        MostListed = 4,
        MostElements = 120,
        NumberBudget = 450_000;

    private readonly Input input = result.Input();
    private readonly bool isStudy = result.Has("statistics");

    private RunPlan Plan => input.Plan;

    /// <summary>Five digits; null stands for NaN, which JSON lacks.</summary>
    public static double?[] Rounded(IEnumerable<double> values, double unit = 1) =>
        [
            .. values.Select(value =>
                double.IsFinite(value)
                    ? double.Parse((value / unit).ToString("G5", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture)
                    : (double?)null
            ),
        ];

    public object Build()
    {
        Case model = Plan.Study.Case;
        var trust = new Trust(result);
        var responses = new Responses(result, Plan.Study);
        int samples = result.Shape(isStudy ? "statistics/time/mean" : "time")[^1];
        (Sweep[] sweeps, var network) = (Sweep.Of(result, Plan.Study), new NetworkData(result, Plan.Problem));
        int perWave =
                Math.Min(samples, MostSamples)
                * (
                    sweeps.Length > 0 ? sweeps.Sum(sweep => sweep.Members.Length)
                    : isStudy ? BandNames.Length
                    : 1
                ),
            elements = Math.Clamp(NumberBudget / 6 / perWave, 6, MostElements);
        int perProbe = perWave * ProbeWaves.Kinds.Length + ProbeMetrics.Names.Length * responses.NumbersPerPlace;
        int[] probes =
        [
            .. Enumerable
                .Range(0, model.Probes.Count)
                .OrderByDescending(p => model.Vessels[Plan.Problem.Probes[p].Vessel].Radius.Max)
                .Take(Math.Clamp(NumberBudget / perProbe, 1, Midpoints.MostVessels))
                .Order(),
        ];
        // What the case lists itself comes before what its beds add.
        Dictionary<string, int[]> shown = result
            .Metrics.Select(metric => metric.Group)
            .Distinct()
            .ToDictionary(
                group => group,
                group =>
                    group == Metric.Probes
                        ? probes
                        : [.. Enumerable.Range(0, Math.Min(result.Places(group).Length, group == Metric.Pairs ? MostPairs : elements))]
            );
        string[] omissions =
        [
            .. Omitted(probes.Length, model.Probes.Count, "probes, those in the widest vessels"),
            .. shown
                .Where(group => group.Key != Metric.Probes)
                .SelectMany(group => Omitted(group.Value.Length, result.Places(group.Key).Length, group.Key)),
            .. Omitted(Midpoints.MostVessels, model.Vessels.Count, "vessels, the widest"),
            .. Omitted(MostSnapshots, model.Snapshots.Count, "snapshots"),
        ];
        return new
        {
            result.Name,
            IsStudy = isStudy,
            Listed = MemberList.Suits(result) ? MemberList.Parameters(result, Plan.Study.Free.Take(MostListed)) : null,
            KeptWaves = result.Has("time"),
            trust.Outcome,
            Warnings = trust.Warnings.ToArray(),
            Error = string.Join(
                ' ',
                [
                    trust.ErrorStatement ?? "The numerical error was not estimated. To see it, run again with error_check: true.",
                    .. trust.Notes,
                ]
            ),
            Failures = result.Failures.Take(MostFailures).Select(failure => $"member {failure.Member}: {Shortened(failure.Message, 400)}"),
            Facts = ((string[])["method", "device", "precision", "design", "version"]).Select(fact =>
                new[]
                {
                    fact,
                    result.Fact(fact) is var text && text.IndexOf('+') is > 0 and var plus ? text[..Math.Min(text.Length, plus + 8)] : text,
                }
            ),
            Omissions = omissions,
            Network = network.Build(probes),
            Places = shown.ToDictionary(
                group => Metric.Place(group.Key),
                group => result.Places(group.Key) is var names ? group.Value.Select(p => Shortened(names[p])) : []
            ),
            Repeats = Plan.Problem.Regime == Compilation.Regime.Periodic,
            Time = Rounded(Thinned(result.Read(isStudy ? "statistics/time/mean" : "time"), MostSamples)),
            Waves = probes.Length > 0 ? new ProbeWaves(result, sweeps, samples).Build(probes) : null,
            Sweeps = sweeps.Select(sweep => new
            {
                sweep.Name,
                sweep.Held,
                sweep.Labels,
                Times = sweep.Read(result, "time").Select(time => Rounded(Thinned(time, MostSamples))),
            }),
            Elements = Elements(model, shown, sweeps, samples),
            Fit = input.Fit is null ? null : FitData.Build(result, Plan.Study, input.Fit),
            responses.Parameters,
            Metrics = result.Metrics.Select(metric => Measured(metric, shown[metric.Group], responses, network)),
            Snapshots = model.Snapshots.Take(MostSnapshots).Select((snapshot, s) => Snapshot(s, snapshot.Vessel)),
            Impedance = result.Has("impedance") ? Impedance() : null,
        };
    }

    public static string Shortened(string text, int length = 80) => text.Length > length ? text[..length] + "…" : text;

    private static string[] Omitted(int shown, int all, string what) =>
        shown < all ? [$"This page shows {shown:N0} of {all:N0} {what}."] : [];

    public static IEnumerable<T> Thinned<T>(IReadOnlyCollection<T> values, int most) =>
        values.Where((_, i) => i % ((values.Count + most - 1) / most) == 0);

    /// <summary>A run's values of a dataset, or a study's medians and then the ends of its middle 90 %.</summary>
    public static double[][] Bands(ResultFile result, string path) =>
        result.Has("statistics")
            ? [.. BandNames.Select(band => result.Read($"statistics/{Metric.KeyOf(path)}/{band}"))]
            : [result.Read(path)];

    /// <summary>The lines of a wave: those of each sweep's members, or else its bands.</summary>
    public static double[][][] Families(ResultFile result, Sweep[] sweeps, string path) =>
        sweeps.Length > 0 ? [.. sweeps.Select(sweep => sweep.Read(result, path))] : [Bands(result, path)];

    public static IEnumerable<double?[]> WaveAt(double[][] bands, int place, int samples, double unit) =>
        bands.Select(band => Rounded(Thinned(band[(place * samples)..((place + 1) * samples)], MostSamples), unit));

    private IEnumerable<object> Elements(Case model, Dictionary<string, int[]> shown, Sweep[] sweeps, int samples) =>
        from kind in ResultLayout
            .ElementWaves.Select(wave => wave.Wave)
            .Where(wave => shown.ContainsKey(wave.Group))
            .GroupBy(wave => wave.Group)
        let waves = kind.Select(wave =>
                (wave.Name, Display: ClinicalUnits.For(wave.Quantity.SiUnit, wave.Name), Families: Families(result, sweeps, wave.Path))
            )
            .ToArray()
        let names = result.Places(kind.Key)
        from place in shown[kind.Key]
        select new
        {
            Name = Shortened(names[place]),
            Kind = kind.Key == Metric.Compartments && model.Compartments[place].Chamber is not null ? "chamber" : Metric.Place(kind.Key),
            Waves = waves.Select(wave => new
            {
                wave.Name,
                wave.Display.Unit,
                Lines = wave.Families.Select(lines => WaveAt(lines, place, samples, wave.Display.Factor)),
            }),
        };

    private object Measured(Metric metric, int[] places, Responses responses, NetworkData network)
    {
        ((string unit, double factor), double[][] bands) = (
            ClinicalUnits.For(metric.Quantity.SiUnit, metric.Name),
            Bands(result, metric.Path)
        );
        return new
        {
            Name = metric.Name.Replace('_', ' '),
            Unit = unit,
            Of = Metric.Place(metric.Group),
            Values = places.Select(p => Rounded(bands.Select(band => band[p]), factor)),
            Colours = metric.Group == Metric.Probes ? network.Colours(metric, bands[0], factor) : null,
            Places = isStudy ? responses.Of(metric.Path, places, factor) : null,
        };
    }

    /// <summary>Snapshots and impedances are those of the first member that has them.</summary>
    private double[] OfFirst(string path) =>
        result.Read(path, Math.Max(0, Array.FindIndex(result.Read("status"), status => status != (int)MemberStatus.Failed)), 1);

    private object Snapshot(int index, string vessel)
    {
        double[] positions = OfFirst($"snapshots/{index}/position");
        IEnumerable<double?[]> Frames(string name, double unit) =>
            Thinned(OfFirst($"snapshots/{index}/{name}").Chunk(positions.Length).ToArray(), MostFrames)
                .Select(frame => Rounded(Thinned(frame, MostSamples), unit));
        return new
        {
            Vessel = Shortened(vessel),
            Times = Rounded(Thinned(OfFirst($"snapshots/{index}/time"), MostFrames)),
            Positions = Rounded(Thinned(positions, MostSamples), 0.01),
            Pressure = Frames("pressure", Clinical.MmHg),
            Flow = Frames("flow", Clinical.Ml),
        };
    }

    private object Impedance()
    {
        double[] frequencies = OfFirst("impedance/frequency");
        return new
        {
            Frequency = Rounded(frequencies),
            Inlets = Plan
                .Study.Case.Boundaries.Where(boundary => boundary.IsInlet)
                .Take(MostSnapshots)
                .Select(inlet => Shortened(inlet.Node)),
            Modulus = OfFirst("impedance/modulus")
                .Chunk(frequencies.Length)
                .Take(MostSnapshots)
                .Select(row => Rounded(row, Clinical.MmHg / Clinical.Ml)),
            Phase = OfFirst("impedance/phase").Chunk(frequencies.Length).Take(MostSnapshots).Select(row => Rounded(row, Math.PI / 180)),
        };
    }
}
