using GpuHemo.Evaluation;
using GpuHemo.Evaluation.Metrics;
using GpuHemo.Fitting;
using GpuHemo.IO.Cases;
using GpuHemo.IO.Documents;
using GpuHemo.IO.Schema;
using GpuHemo.Model;
using GpuHemo.Studies;

namespace GpuHemo.IO.Studies;

/// <summary>Turns a checked fit document and its case into a fit, and a study of the priors' medians.</summary>
internal sealed class FitReader(DocumentValue root, Case model, Reading reading)
{
    private const string Key = "observations";
    private readonly Findings findings = reading.Findings;

    public (Study Study, Fit Fit) Read()
    {
        var parameters = new ParameterSet(root, model, reading);
        foreach (
            ParameterEntry entry in parameters
                .Free.DistinctBy(entry => entry.Key)
                .Where(entry => entry.Distribution is null || entry.Node["levels"] is not null)
        )
            findings.Error(
                entry.Node.Place,
                entry.Key,
                $"a fit needs a prior, and no values or levels. Give {string.Join(", ", StudySchema.Distributions)}."
            );
        if (parameters.Free.Count > Limits.FittedParameters)
            findings.Error(
                root["parameters"]!.Place,
                "parameters",
                $"a fit takes {Limits.FittedParameters} at most. Let fewer scale several values each."
            );
        DocumentValue? posterior = root["posterior"];
        if (root["seed"] is { } seed && posterior?["seed"] is not null)
            findings.Error(seed.Place, "seed", "posterior.seed says the same thing. Keep one.");
        Observation[] observations = [.. root.List(Key).Select(ReadObservation).OfType<Observation>()];
        findings.ThrowIfAny();
        if (!observations.Any(observation => observation.IsFitted))
            throw Findings.Fatal(root[Key]!.Place, $"{Key}: all have fit: false, so there is nothing to fit to. Remove it from one.");
        parameters.WarnOfUnused();
        var fit = new Fit([.. parameters.Free.Select(entry => entry.Distribution!)], observations)
        {
            Derivation = parameters.Derivation,
            Posterior = posterior is null ? null : posterior.Integer("members") ?? 2000,
        };
        fit = fit with
        {
            Starts = root.Integer("starts") ?? fit.Starts,
            Seed = posterior?.Integer("seed") ?? root.Integer("seed") ?? fit.Seed,
        };
        double[] medians = [.. fit.Priors.Select(prior => prior.Quantile(0.5))];
        var study = new Study(model with { Name = root.Word("name") ?? model.Name }, parameters.All, FitDesign.Of(fit, [medians], medians))
        {
            KeepWaveforms = root.Word("keep") != "summary" || posterior is null,
            CheckError = root.Flag("error_check") ?? model.ErrorCheck,
        };
        return (study, fit);
    }

    private Observation? ReadObservation(DocumentValue entry)
    {
        int errors = findings.ErrorCount;
        if (MetricChoice.Place(entry, Key, model, findings) is not var (group, place))
            return null;
        string where = entry.Word(Metric.Place(group))!;
        Observation[] named =
        [
            .. MetricChoice
                .Metrics(entry, group, Key, model, findings)
                .Select(each => new Observation(
                    $"{each.Metric.Name} at {where}",
                    each.Metric.Path,
                    place,
                    each.Metric.Quantity,
                    [Number(each.Value, each.Metric.Name, each.Metric.Quantity, Bounds.Any)],
                    0
                )),
            .. FitSchema
                .Waves.Where(wave => entry[wave.Name] is not null)
                .Select(wave => ReadWave(entry, wave.Name, wave.Quantity, group, place)),
        ];
        if (findings.ErrorCount == errors && named.Length != 1)
            findings.Error(
                entry.Place,
                Key,
                $"this entry names {named.Length} waves and metrics. Give each an entry of its own, with its sd."
            );
        if (findings.ErrorCount > errors)
            return null;
        Observation observation = named[0];
        foreach (string key in ((string[])["shift", "period", "correlation_time"]).Where(key => entry[key] is not null))
        {
            if (!observation.IsWave || (key != "correlation_time" && model.Solver.Duration is not null))
                findings.Error(
                    entry[key]!.Place,
                    $"{Key}.{key}",
                    $"it is for a wave{(observation.IsWave ? " that repeats" : "")}. Remove it."
                );
        }
        DocumentValue sd = entry["sd"]!;
        if (!observation.IsWave && observation.Path.Split('/')[^1] is var metric)
            BareNumbers.WarnOfMetric([entry[metric]!], $"{Key}.{metric}", observation.Quantity, findings);
        double size = observation.Values.Max(Math.Abs),
            error = sd.Text!.EndsWith('%') && observation.Quantity != Quantity.Number
                ? size * Number(sd, "sd", Quantity.Number, Bounds.Positive)
                : Number(sd, "sd", observation.Quantity, Bounds.Positive);
        if (error == 0 && findings.ErrorCount == errors)
            findings.Error(sd.Place, $"{Key}.sd", "a share of 0 is no error. Give it with a unit.");
        if (
            Units.PlainNumber(sd.Text) is not null
            && observation.Quantity != Quantity.Number
            && size > 0
            && (error < 1e-3 * size || error > 10 * size)
        )
            findings.Warn(
                sd.Place,
                $"{Key}.sd: without a unit it is in {observation.Quantity.SiUnit}, and so {error / size:G2} times the value. Write its unit."
            );
        return observation with { Sd = error, IsFitted = entry.Flag("fit") ?? true };
    }

    private Observation ReadWave(DocumentValue entry, string name, Quantity quantity, string group, int place)
    {
        (DocumentValue table, string key, string kind) = (entry[name]!, $"{Key}.{name}", Metric.Place(group));
        (double[] times, double[] values, Place[] rows) = table.Series!;
        if (group == Metric.Chambers)
            (group, place) = (Metric.Compartments, Array.IndexOf(Metric.Places(Metric.Compartments, model), entry.Word(kind)));
        if (group == Metric.Probes ? name == "volume" : !ResultLayout.ElementWaves.Any(each => each.Wave.Path == $"{group}/{name}"))
            findings.Error(table.Place, key, $"a {kind} has no such wave. Name a {(name == "volume" ? "compartment" : "probe")}.");
        else if (table.Series.FirstStepBack() is > 0 and var backwards)
            findings.Error(rows[backwards], key, WaveformTable.Unsorted);
        else if (times.Length < 2 || times[^1] == times[0])
            findings.Error(
                table.Place,
                key,
                "a wave needs two different times at least. For one value, name a metric such as mean_pressure."
            );
        else if (model.Solver.Duration is null && !model.Drivers.Any())
            findings.Error(
                table.Place,
                key,
                "nothing in the case varies in time, so it has no waves. Name a metric such as mean_pressure."
            );
        else if (model.Solver.Duration is { } duration && (times[0] < 0 || times[^1] > duration * (1 + 1e-9)))
            findings.Error(
                rows[times[0] < 0 ? 0 : ^1],
                key,
                $"this time lies outside the run, which lasts {duration:G4} s. Cut the table, or check its unit."
            );
        else if (model.Solver.Duration is null)
            CheckExtent(entry, key, times, rows[^1]);
        DocumentValue? shift = entry["shift"];
        bool? own = shift is not null && Schemas.Flag.Fits(shift) ? Schemas.Flag.Check(shift, key, reading).Number == 1 : null;
        if (Units.Split(shift?.Text ?? "", out _, out _))
            findings.Error(shift!.Place, $"{Key}.shift", "a shift is found, not given. Write true, or a name that several waves share.");
        return new(
            $"{name} at {entry.Word(kind)}",
            group == Metric.Probes ? name : $"{group}/{name}",
            place,
            quantity,
            [.. values.Select(value => value * (table.Real("scale") ?? 1))],
            0
        )
        {
            Times = times,
            Clock =
                own is null ? shift?.Text
                : own.Value ? $"{root.List(Key).Index().First(each => ReferenceEquals(each.Item, entry)).Index}"
                : null,
            Period = entry.Real("period"),
            CorrelationTime = entry.Real("correlation_time"),
        };
    }

    /// <summary>A table is laid on the cycle by its times, which is seldom meant if it ends a little off a whole number of beats.</summary>
    private void CheckExtent(DocumentValue entry, string key, double[] times, Place last)
    {
        double period = entry.Real("period") ?? model.Drivers.First().Signal.Cycle,
            extent = times[^1] - times[0],
            gap = extent / (times.Length - 1);
        if (extent > 100 * period)
            findings.Warn(last, $"{key}: the table spans {extent / period:N0} beats. Are its times in ms?");
        else if (
            entry["period"] is null
            && extent > 0.6 * period
            && extent < 1.5 * period
            && Math.Abs(extent + gap / 2 - period) > gap + 0.01 * period
        )
            findings.Warn(
                last,
                $"{key}: the table spans {extent:G4} s, and the case's period is {period:G4} s. If it is one beat, give its period here, or change the case's."
            );
    }

    private double Number(DocumentValue value, string key, Quantity quantity, Bounds bounds) =>
        new NumberSchema(quantity, bounds).Check(value, $"{Key}.{key}", reading).Number ?? double.NaN;
}
