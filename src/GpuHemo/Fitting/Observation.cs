using GpuHemo.Evaluation;
using GpuHemo.Model;

namespace GpuHemo.Fitting;

/// <summary>A measured metric, or a measured wave, in SI.</summary>
/// <param name="Name">Such as "pressure at radial".</param>
/// <param name="Path">The dataset that it is compared with, or <see cref="Velocity"/>.</param>
/// <param name="Place">The index of its probe, pair or element there.</param>
/// <param name="Quantity">What it is a value of.</param>
/// <param name="Values">One for a metric, and one for each time of a wave.</param>
/// <param name="Sd">The standard deviation of each value's error.</param>
internal sealed record Observation(string Name, string Path, int Place, Quantity Quantity, double[] Values, double Sd)
{
    /// <summary>The flow over the area, which has no dataset of its own.</summary>
    public const string Velocity = "velocity";

    /// <summary>Those of a wave, in s; empty for a metric.</summary>
    public double[] Times { get; init; } = [];

    /// <summary>False if it is only predicted.</summary>
    public bool IsFitted { get; init; } = true;

    /// <summary>Waves with the same clock share one unknown time shift. Null if its times are the model's.</summary>
    public string? Clock { get; init; }

    /// <summary>The period of the recording, which is stretched to the model's; null if it is the model's.</summary>
    public double? Period { get; init; }

    /// <summary>τ of errors whose correlation is exp(−Δt/τ), in s; null to estimate that from the residuals.</summary>
    public double? CorrelationTime { get; init; }

    public bool IsWave => Times.Length > 0;

    /// <summary>A member's value of the metric, or its samples of the wave.</summary>
    public double[] Read(ReadOnlySpan<double> row, ResultLayout layout)
    {
        Field field = layout[Path == Velocity ? "flow" : Path];
        int length = field.Size / field.Shape[0];
        double[] values = row.Slice(field.Offset + Place * length, length).ToArray();
        if (Path != Velocity)
            return values;
        ReadOnlySpan<double> area = row.Slice(layout["area"].Offset + Place * length, length);
        for (int i = 0; i < length; i++)
            values[i] /= area[i];
        return values;
    }

    /// <summary>The root mean square of the residuals, in SI.</summary>
    public double Rms(double[] predicted) => Math.Sqrt(Values.Zip(predicted, (a, b) => (a - b) * (a - b)).Average());
}
