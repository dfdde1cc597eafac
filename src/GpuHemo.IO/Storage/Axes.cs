using GpuHemo.Evaluation;
using GpuHemo.Evaluation.Metrics;
using GpuHemo.Studies.Statistics;

namespace GpuHemo.IO.Storage;

/// <summary>
/// Names the axes of a result's datasets. Each name is the path of an HDF5 dimension scale, which is how netCDF and xarray know an axis.
/// </summary>
internal static class Axes
{
    /// <summary>Those that a dataset has, from the slowest.</summary>
    public static string[] Of(string path) =>
        path.Split('/') switch
        {
            ["status" or "cycles" or Subsets.Accepted or ResultLayout.RerunPath] or ["parameters", _] => ["member"],
            ["probes", _] => ["probe"],
            [Metric.Pairs or Metric.Compartments or Metric.Links or Metric.Chambers, "name"] and [var group, _] => [Metric.Place(group)],
            [_] or [Metric.Probes or Metric.Pairs or Metric.Compartments or Metric.Links or Metric.Chambers, _] =>
            [
                "member",
                .. OfKey(Metric.KeyOf(path).Split('/')),
            ],
            ["statistics" or Subsets.OfAccepted, .. var key, _] => OfKey(key),
            [Subsets.Levels, "parameter"] => [$"{Subsets.Levels}/grouping"],
            [Subsets.Levels, _] => [$"{Subsets.Levels}/level"],
            [Subsets.Levels, _, .. var key, _] => [$"{Subsets.Levels}/level", .. OfKey(key)],
            ["sensitivity", .. var key, _] => ["parameter", .. OfKey(key)],
            ["numerical_error", "members" or "order" or "failed"] => ["rerun"],
            ["numerical_error", "cell_size"] => ["mesh"],
            ["numerical_error", "estimate" or "discretisation", .. var key] => OfKey(key),
            ["numerical_error", .. var key] => ["rerun", .. OfKey(key)],
            ["snapshots", var index, "time"] => ["member", $"snapshots/{index}/frame"],
            ["snapshots", var index, "position"] => ["member", $"snapshots/{index}/point"],
            ["snapshots", var index, _] => ["member", $"snapshots/{index}/frame", $"snapshots/{index}/point"],
            ["impedance", "frequency"] => ["member", "impedance/harmonic"],
            ["impedance", _] => ["member", "impedance/inlet", "impedance/harmonic"],
            [FitPaths.Parameters, _, "sample"] => ["draw"],
            [FitPaths.Observations, "name"] => [$"{FitPaths.Observations}/observation"],
            [FitPaths.Observations, var index, _] => [$"{FitPaths.Observations}/{index}/row"],
            [Midpoints.Group, "members"] => [$"{Midpoints.Group}/draw"],
            [Midpoints.Group, _] => [$"{Midpoints.Group}/vessel"],
            ["findings", _] => ["findings/finding"],
            ["failures", _] => ["failures/failure"],
            ["input", "overrides"] => ["input/override"],
            ["input", "parameter_names"] => ["parameter"],
            ["input", "derived_names"] => ["input/derived"],
            ["input", _] => ["input/file"],
            [ResultFile.Checksums, _] => [$"{ResultFile.Checksums}/entry"],
            _ => [],
        };

    /// <summary>Those of one member's values of a metric or a wave, given its <see cref="Metric.Key"/>.</summary>
    private static string[] OfKey(string[] key) =>
        key switch
        {
            ["time"] => ["sample"],
            ["pressure" or "flow" or "area" or "ppg" or "forward_pressure" or "backward_pressure"] => ["probe", "sample"],
            [var group, "pressure" or "flow" or "volume"] => [Metric.Place(group), "sample"],
            [var group, _] => [Metric.Place(group)],
            _ => [PairMetrics.Names.Any(metric => metric.Name == key[0]) ? "pair" : "probe"],
        };
}
