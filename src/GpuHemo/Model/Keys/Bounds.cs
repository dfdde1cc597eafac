using GpuHemo.Kernels.Lanes;

namespace GpuHemo.Model;

/// <summary>The values that a setting may take.</summary>
internal sealed record Bounds(double Low, double High, string Rule, bool OpenBelow = false)
{
    public static readonly Bounds Any = new(double.MinValue, double.MaxValue, "a finite number");
    public static readonly Bounds Positive = new(0, double.MaxValue, "positive", OpenBelow: true);
    public static readonly Bounds NotNegative = new(0, double.MaxValue, "zero or positive");
    public static readonly Bounds HeartRate = new(0.01, 20, "from 0.6 to 1200 bpm; write the unit, as in 70 bpm");
    public static readonly Bounds Severity = new(0, 0.99, "from 0 to 99 %, written as 70 % or 0.7");

    public static Bounds Between(double low, double high) => new(low, high, FormattableString.Invariant($"between {low} and {high}"));

    public bool Contains(double value) => (OpenBelow ? value > Low : value >= Low) && value <= High;

    /// <summary>The flag that a value lies outside, or is NaN.</summary>
    public T Excludes<T>(T value)
        where T : unmanaged, IHostLane<T> =>
        T.IfLess(OpenBelow ? Low : Math.BitDecrement(Low), value, T.IfLess(value, Math.BitIncrement(High), 0, 1), 1);
}
