using GpuHemo.IO.Documents;
using GpuHemo.IO.Schema;
using GpuHemo.Model;

namespace GpuHemo.IO.Cases;

/// <summary>Makes a signal of a table against time, says which period it took, and notices a table that is not one whole cycle.</summary>
internal sealed class WaveformTable(DocumentValue node, string key, double? duration, Reading reading)
{
    public const string Unsorted = "this time is before the one above. Sort the rows by time, with time in the first column.";

    /// <summary>A table does not close on itself if its ends differ by this share of its range.</summary>
    private const double OpenGap = 0.05;

    private readonly Findings findings = reading.Findings;
    private readonly Series series = node.Series!;
    private double[] times = node.Series!.X,
        values = [.. node.Series!.Y.Select(value => value * (node.Real("scale") ?? 1))];

    public Waveform Read()
    {
        int backwards = series.FirstStepBack();
        if (backwards > 0)
            findings.Error(series.Places[backwards], key, Unsorted);
        else if (times.Length < 2 || times[^1] == times[0])
            findings.Error(node.Place, key, "a waveform needs two different times at least. For a constant, give the number itself.");
        else if (node["beat"] is not null && node["kind"] is not null)
            findings.Error(node.Place, key, "beat is for a recording, and kind for other tables. Keep one.");
        else if (node["ejection"] is not null)
            return Stretch() ?? (Waveform)new Constant(0);
        else if (values.All(value => value == values[0]))
            return new Constant(values[0]);
        else
            return node["beat"] is { } beat
                ? Choose(beat)
                : node.Word("kind") switch
                {
                    "ramp" => Hold(),
                    "frames" => Frames(),
                    _ => Cycle(),
                };
        return new Constant(0);
    }

    /// <summary>How to say what a table is. Another solver's file has no key for that.</summary>
    private string Write(string option) =>
        $"{(reading.Dialect.Solver is null ? "write" : "make it a case with 'gpuhemo import' and write")} "
        + $"{{table: {node.Text ?? "…"}, {option}}}";

    private Waveform Hold()
    {
        if (duration is not null)
            return new Ramp(times, values);
        findings.Note(series.Places[^1], "the ramp's last value is held for ever. To follow the ramp itself, set solver.duration.");
        return new Constant(values[^1]);
    }

    private Ejection? Stretch()
    {
        if ((node["beat"] ?? node["kind"]) is { } rival)
            findings.Error(rival.Place, key, "the template of an ejection is one beat, and has no kind. Remove beat and kind.");
        if (EjectionTemplate.Of(times, values) is { } template)
            return new RecordReader(reading, duration).Read<Ejection>(node, key) with { Template = template };
        findings.Error(
            node.Place,
            $"{key}.ejection",
            "a template must rise from its first row to a peak, fall to 0, and eject more than flows back. Cut the table to one ejection."
        );
        return null;
    }

    private Tabulated Frames()
    {
        double period = (times[^1] - times[0]) * times.Length / (times.Length - 1);
        findings.Note(series.Places[^1], $"the {times.Length} frames are one cycle, with a period of {period:G6} s.");
        return new([.. times.Select(time => (time - times[0]) / period), 1], [.. values, values[0]], period);
    }

    private Waveform Choose(DocumentValue beat)
    {
        var recording = new Recording(times, values);
        int count = recording.Beats.Length;
        if (count == 0 || beat.Number > count)
        {
            findings.Error(
                beat.Place,
                $"{key}.beat",
                count == 0
                    ? "the table has no two upstrokes, so it is at most one beat. Remove this key."
                    : $"the table has {count} whole beats. Choose from 1 to {count}."
            );
            return new Constant(0);
        }
        int? index = (int?)beat.Number - 1;
        Tabulated wave = index is null ? recording.Average() : recording.Beat(index.Value);
        findings.Note(
            series.Places[0],
            (
                index is null
                    ? $"the {count} whole beats are averaged"
                    : $"beat {index + 1} of {count} starts at {recording.Beats[index.Value].From:G4} s"
            ) + $", with a period of {wave.Period:G4} s."
        );
        return wave;
    }

    /// <summary>
    /// The last time is the period, and a table that lacks its first row or two is closed from its last value.
    /// One that starts later than that was cut from a longer record, and its own extent is the period.
    /// </summary>
    private Tabulated Cycle()
    {
        double[] gaps = [.. times.Zip(times.Skip(1), (a, b) => b - a)];
        double start = times[0],
            usual = gaps.Order().ElementAt(gaps.Length / 2);
        bool late = start > 0 && start <= 2.001 * Math.Max(gaps[0], usual);
        if (late)
            (times, values, start) = ([0, .. times], [values[^1], .. values], 0);
        double period = times[^1] - start;
        string taken =
            late
                ? $"the waveform starts at {times[1]:G6} s. Its period is the last time, {period:G6} s, "
                    + "and its last value also holds at time 0."
            : start != 0
                ? $"the waveform runs from {start:G6} s to {times[^1]:G6} s. It is taken as one period of {period:G6} s, "
                    + "timed from its first row."
            : $"the last time, {period:G6} s, is taken as the period.";
        // A run that ends within the table never repeats it.
        bool repeats = !(duration <= period * (1 + 1e-9)),
            judged = repeats && node["kind"] is null;
        string? frames =
            judged && !late && gaps.Length > 2 && gaps.All(gap => Math.Abs(gap - usual) < 0.05 * usual)
                ? $" If the rows are frames that leave out the last interval, it is {period * times.Length / gaps.Length:G4} s: "
                    + $"{Write("kind: frames")}."
                : null;
        if (judged && Doubt(frames) is { } doubt)
            findings.Warn(series.Places[^1], $"{taken} {doubt} If it is meant as it is, {Write("kind: cycle")}.");
        else if (repeats || times[0] != 0 || late)
            findings.Note(series.Places[^1], taken + (times.Length <= 64 && reading.Dialect.Solver is null ? frames : null));
        return new([.. times.Select(time => (time - start) / period)], values, period);
    }

    private string? Doubt(string? frames)
    {
        double gap = Math.Abs(values[^1] - values[0]) / (values.Max() - values.Min());
        if (new Recording(times, values) is { Repeats: true } recording)
            return $"But it seems to hold several beats, {recording.Interval:G3} s apart. To take one, {Write("beat: 1")}, or beat: "
                + "average.";
        if (Series.IsHeld(times, values))
            return $"But it looks like a ramp that is held, and would drop back at each repeat. To hold it, {Write("kind: ramp")}, "
                + "and set solver.duration to follow its rise.";
        return gap > OpenGap
            ? $"But its last value differs from its first by {100 * gap:F0} % of its range, so it jumps at each repeat.{frames}"
            : null;
    }
}
