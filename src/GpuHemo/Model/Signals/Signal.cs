using GpuHemo.Kernels.Lanes;

namespace GpuHemo.Model;

/// <summary>A <see cref="Waveform"/> for a lane of members. The default is a constant 0.</summary>
internal readonly struct Signal<T>
    where T : unmanaged, IHostLane<T>
{
    /// <summary>The beat of a signal that states none, in s.</summary>
    public const double UsualBeat = 1;

    private readonly Course? course;
    private readonly T scale;

    private Signal(Course? course, T scale) => (this.course, this.scale) = (course, scale);

    public bool IsConstant => course is null;
    public bool Repeats => course is { Repeats: true };

    /// <summary>It is infinite if the signal does not repeat, and 0 for a constant.</summary>
    public T Period => course?.Period ?? default;

    /// <summary>The time that stands for one heartbeat when the pulse's contour is measured.</summary>
    public T Beat => course?.Beat ?? UsualBeat;

    public static Signal<T> Steady(T value) => new(null, value);

    /// <param name="period">Null if it does not repeat.</param>
    /// <param name="shape">Its value at a time, which lies within the first period.</param>
    /// <param name="mean">Its mean from time 0 over a length of time, which is the period if it has one.</param>
    /// <param name="beat">Its <see cref="Beat"/>, if that is not its period.</param>
    public static Signal<T> Varying(T? period, Func<T, T> shape, Func<T, T> mean, T? beat = null) =>
        new(new Course(period is not null, period ?? double.PositiveInfinity, beat ?? period ?? UsualBeat, shape, mean), 1);

    public Signal<T> Scaled(T factor) => new(course, scale * factor);

    public T At(T time) =>
        course is null ? scale : scale * course.Shape(course.Repeats ? time - course.Period * T.Floor(time / course.Period) : time);

    /// <summary>The mean over one period, or over the first <paramref name="span"/> seconds of a signal that does not repeat.</summary>
    public T Mean(T span) => course is null ? scale : scale * course.Mean(course.Repeats ? course.Period : span);

    private sealed record Course(bool Repeats, T Period, T Beat, Func<T, T> Shape, Func<T, T> Mean);
}
