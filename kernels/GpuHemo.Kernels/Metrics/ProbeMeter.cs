using GpuHemo.Kernels.Lanes;

namespace GpuHemo.Kernels.Metrics;

/// <summary>What is found at a probe, in SI: its metrics in the order of a result, and then what a pair needs of its pulse.</summary>
internal static class ProbeField
{
    public const int Systolic = 0,
        Diastolic = 1,
        MeanPressure = 2,
        PulsePressure = 3,
        MeanFlow = 4,
        PeakFlow = 5,
        Pulsatility = 6,
        Resistance = 7,
        ShearStress = 8,
        Augmentation = 9,
        MeanVelocity = 10,
        PeakVelocity = 11,
        MetricCount = 12;

    /// <summary>The times of the pulse's <see cref="Metrics.Foot"/>, and the period after which it comes again.</summary>
    public const int Foot = 12,
        RivalFoot = 13,
        Period = 14,
        Count = 15;

    /// <summary>The values that a meter works in, for so many samples and points of its grid.</summary>
    public static int Scratch(int samples, int points) => Count + ProbeWave.Summaries + samples + SmoothWave.Scratch(points);
}

/// <summary>The waves that a meter sums up, each by its least, its largest and its mean value.</summary>
internal static class ProbeWave
{
    /// <summary>The shear rate is u/r, which μ(ζ + 2) turns into the wall shear stress.</summary>
    public const int Flow = 0,
        Velocity = 1,
        ShearRate = 2,
        Pressure = 3,
        Count = 4;

    public const int Least = 0,
        Most = Count,
        Mean = 2 * Count,
        Summaries = 3 * Count;
}

/// <summary>The samples at one probe for a lane of members, in SI.</summary>
internal interface IProbeSamples<T>
{
    T Pressure(int sample);
    T Flow(int sample);
    T Area(int sample);
}

/// <summary>
/// Finds the numbers that sum up a probe's waveforms, for a lane of members that share a grid. docs/results.md defines them.
/// Its scratch has room for <see cref="ProbeField.Scratch"/> values, and starts with the <see cref="ProbeField"/>s that it finds.
/// </summary>
internal readonly struct ProbeMeter<T, TTable>(WaveGrid grid, int samples, Series<T, TTable> scratch)
    where T : unmanaged, IHostLane<T>
    where TTable : struct, ITable<T>
{
    /// <summary>A mean flow below this share of the flow's range has no direction that the run's own error could not turn.</summary>
    private const double NoNetFlow = 2e-3;

    /// <summary>Blood is still below this speed for each pascal of pressure, in m/s, which is what single precision's rounding stirs up.</summary>
    private const double Still = 2e-10;

    public SmoothWave<T, TTable> Filter => new(grid, samples, Wave.From(samples));

    private Series<T, TTable> Summaries => scratch.From(ProbeField.Count);
    private Series<T, TTable> Wave => Summaries.From(ProbeWave.Summaries);

    /// <summary>Finds all but what a <see cref="PulseContour{TTable}"/> does, and leaves the pressure smoothed for that.</summary>
    /// <param name="probe">The waves.</param>
    /// <param name="stressPerRate">μ(ζ + 2).</param>
    /// <param name="step">The time between the grid's points.</param>
    public void Measure<TSamples>(TSamples probe, T stressPerRate, T step)
        where TSamples : struct, IProbeSamples<T>
    {
        for (int wave = 0; wave < ProbeWave.Count; wave++)
        {
            Load(probe, wave);
            Filter.Range(Wave, out T least, out T most);
            Summaries.Set(ProbeWave.Least + wave, least);
            Summaries.Set(ProbeWave.Most + wave, most);
            Summaries.Set(ProbeWave.Mean + wave, new SampledWave<T, TTable>(Wave, samples, grid.IsCycle).Mean);
        }
        if (grid.Count > 0)
            Filter.Smooth(Wave);
        Combine(stressPerRate);
        scratch.Set(ProbeField.Period, grid.Wraps ? grid.Count * step : double.PositiveInfinity);
    }

    /// <summary>The extreme in the direction of the mean flow. Without a direction, only a constant has one.</summary>
    private static T Peak(T moves, T meanFlow, T min, T max) =>
        T.IfLess(min, max, HostLane.Select(moves, T.IfLess(meanFlow, 0, min, max), double.NaN), max);

    private void Load<TSamples>(TSamples probe, int wave)
        where TSamples : struct, IProbeSamples<T>
    {
        Series<T, TTable> into = Wave;
        for (int i = 0; i < samples; i++)
        {
            T value = wave == ProbeWave.Pressure ? probe.Pressure(i) : probe.Flow(i);
            if (wave is ProbeWave.Velocity or ProbeWave.ShearRate)
                value /= wave == ProbeWave.Velocity ? probe.Area(i) : probe.Area(i) * T.Sqrt(probe.Area(i) * (1 / Math.PI));
            into.Set(i, value);
        }
    }

    private void Combine(T stressPerRate)
    {
        Series<T, TTable> least = Summaries.From(ProbeWave.Least),
            most = Summaries.From(ProbeWave.Most),
            mean = Summaries.From(ProbeWave.Mean);
        T swing = most[ProbeWave.Flow] - least[ProbeWave.Flow],
            moves =
                HostLane.Less(Still * T.Abs(most[ProbeWave.Pressure]), Lane.Max(most[ProbeWave.Velocity], -least[ProbeWave.Velocity]))
                * HostLane.Less(NoNetFlow * swing, T.Abs(mean[ProbeWave.Flow])),
            direction = HostLane.Select(moves, T.IfLess(mean[ProbeWave.Flow], 0, -1, 1), double.NaN),
            peakFlow = Peak(moves, mean[ProbeWave.Flow], least[ProbeWave.Flow], most[ProbeWave.Flow]);
        scratch.Set(ProbeField.Systolic, most[ProbeWave.Pressure]);
        scratch.Set(ProbeField.Diastolic, least[ProbeWave.Pressure]);
        scratch.Set(ProbeField.MeanPressure, mean[ProbeWave.Pressure]);
        scratch.Set(ProbeField.PulsePressure, most[ProbeWave.Pressure] - least[ProbeWave.Pressure]);
        scratch.Set(ProbeField.MeanFlow, mean[ProbeWave.Flow]);
        scratch.Set(ProbeField.PeakFlow, peakFlow);
        scratch.Set(ProbeField.Pulsatility, swing / (direction * mean[ProbeWave.Flow]));
        scratch.Set(ProbeField.Resistance, swing / (direction * peakFlow));
        scratch.Set(ProbeField.ShearStress, stressPerRate * Lane.Max(most[ProbeWave.ShearRate], -least[ProbeWave.ShearRate]));
        scratch.Set(ProbeField.MeanVelocity, mean[ProbeWave.Velocity]);
        scratch.Set(ProbeField.PeakVelocity, Peak(moves, mean[ProbeWave.Flow], least[ProbeWave.Velocity], most[ProbeWave.Velocity]));
    }
}
