using GpuHemo.Evaluation;
using GpuHemo.Evaluation.Metrics;

namespace GpuHemo.IO.Storage;

/// <summary>
/// Names the axes of a result's datasets. Each name is the path of an HDF5 dimension scale, which is how netCDF and xarray know an axis.
/// </summary>
internal static class Axes
{
    /// <summary>Those that a dataset has, from the slowest.</summary>
    public static string[] Of(string path)
    {
        string[] Of(string name) =>
            name == "time" ? ["sample"]
            : ResultLayout.WaveNames.Any(wave => wave.Name == name) ? ["probe", "sample"]
            : PairMetrics.Names.Any(metric => metric.Name == name) ? ["pair"]
            : ["probe"];
        return path.Split('/') switch
        {
            ["status" or "cycles" or ResultLayout.RerunPath] or ["parameters", _] => ["member"],
            [var wave] => ["member", .. Of(wave)],
            ["probes", _] => ["probe"],
            ["pairs", "name"] => ["pair"],
            ["metrics" or "pairs", var name] => ["member", .. Of(name)],
            ["statistics", var name, _] => Of(name),
            ["sensitivity", var name, _] => ["parameter", .. Of(name)],
            ["numerical_error", "members" or "order" or "failed"] => ["rerun"],
            ["numerical_error", "cell_size"] => ["mesh"],
            ["numerical_error", var name] => ["rerun", .. Of(name)],
            ["numerical_error", _, var name] => Of(name),
            ["snapshots", var index, "time"] => ["member", $"snapshots/{index}/frame"],
            ["snapshots", var index, "position"] => ["member", $"snapshots/{index}/point"],
            ["snapshots", var index, _] => ["member", $"snapshots/{index}/frame", $"snapshots/{index}/point"],
            ["impedance", "frequency"] => ["member", "impedance/harmonic"],
            ["impedance", _] => ["member", "impedance/inlet", "impedance/harmonic"],
            ["failures", _] => ["failures/failure"],
            ["input", "overrides"] => ["input/override"],
            ["input", "parameter_names"] => ["parameter"],
            ["input", _] => ["input/file"],
            [ResultFile.Checksums, _] => [$"{ResultFile.Checksums}/entry"],
            _ => [],
        };
    }
}
