using GpuHemo.Kernels.Lanes;
using GpuHemo.Kernels.Physics;
using ILGPU;

namespace GpuHemo.Kernels.Metrics;

/// <summary>The registers that say how a member's waves are to be read. One for each probe follows them, with its μ(ζ + 2).</summary>
internal static class MeterInput
{
    /// <summary>As <see cref="WaveGrid.For"/> takes them.</summary>
    public const int Span = 0,
        Period = 1,
        Beat = 2;
    public const int Density = 3;
    public const int Count = 4;
}

/// <summary>One launch of the meters. Registers lie as [register, member].</summary>
internal struct MeterLaunch
{
    /// <summary>The members of the batch, and the numbers in the tables of each.</summary>
    public int BatchSize,
        MemberLength;

    /// <summary>Where the links list the members to measure, and how many they are.</summary>
    public int RunningMembers,
        RunningCount;

    /// <summary>Where a member's table of samples starts, with a row for each sample and gauge.</summary>
    public int SampleTable;
    public int Probes,
        Gauges,
        Samples,
        Intervals;

    /// <summary>One sample in Stride is stored, which makes Stored of them. That is 0 if no waves are kept.</summary>
    public int Stride,
        Stored;

    /// <summary>The first registers of the <see cref="MeterInput"/>s, of [<see cref="ProbeField"/>, probe], and of each probe's flag that it is choked.</summary>
    public int Inputs,
        Found,
        Choked;
}

/// <summary>A batch's registers, the meters' scratch, and the waves to be stored, as [member, quantity, probe, sample] in SI.</summary>
internal readonly record struct MeterMemory<T>(ArrayView<DoubleLane> Registers, ArrayView<DoubleLane> Scratch, ArrayView<T> Waves)
    where T : unmanaged;

/// <summary>
/// Measures the waves on a device, with a thread for each member and probe. Its sums thus keep the host's order. A reduction over a group of
/// threads would not, and ILGPU's needs OpenCL 2.0.
/// </summary>
internal static class ProbeKernel<T>
    where T : unmanaged, IScalarLane<T>
{
    public static void Measure(ArrayView<T> reals, ArrayView<int> links, MeterMemory<T> memory, MeterLaunch launch)
    {
        int thread = Grid.GlobalIndex.X,
            threads = launch.RunningCount * launch.Probes;
        if (thread >= threads)
            return;
        // Neighbours take the same probe of different members, and so mostly the same branches.
        int member = links[launch.RunningMembers + thread % launch.RunningCount],
            probe = thread / launch.RunningCount;
        Series<DoubleLane, ViewTable<DoubleLane>> registers = new(new(memory.Registers, new(member, 0, 0, launch.BatchSize), 0)),
            inputs = registers.From(launch.Inputs),
            found = new(new(memory.Scratch, new(thread, 0, 0, threads), 0));
        var samples = new Recorded(
            new(
                reals,
                new(launch.SampleTable + probe * SampleField.Count, launch.MemberLength, launch.Gauges * SampleField.Count, 1),
                member
            ),
            inputs[MeterInput.Density]
        );
        bool choked = false;
        for (int i = 0; i < launch.Samples; i++)
            choked |= double.IsNaN(samples.Area(i).Value) || samples.Area(i).Value <= 0;
        registers.Set(launch.Choked + probe, choked ? 1 : 0);
        if (choked)
            return;
        Keep(
            samples,
            new(
                memory.Waves,
                new(probe * launch.Stored, SampleField.Count * launch.Probes * launch.Stored, 1, launch.Probes * launch.Stored),
                member
            ),
            launch.Stored,
            launch.Stride
        );

        bool periodic = launch.Samples == launch.Intervals;
        var grid = WaveGrid.For(
            launch.Intervals,
            periodic,
            inputs[MeterInput.Span],
            inputs[MeterInput.Period],
            inputs[MeterInput.Beat],
            out double step
        );
        var meter = new ProbeMeter<DoubleLane, ViewTable<DoubleLane>>(grid, launch.Samples, found);
        meter.Filter.Prepare();
        meter.Measure(samples, inputs[MeterInput.Count + probe], step);
        var contour = new PulseContour<ViewTable<DoubleLane>>(meter.Filter.Padded, meter.Filter.Raw, grid, step);
        Foot foot = contour.Foot;
        found.Set(ProbeField.Foot, foot.Time);
        found.Set(ProbeField.RivalFoot, foot.Rival);
        found.Set(ProbeField.Augmentation, contour.AugmentationIndex());
        for (int field = 0; field < ProbeField.Count; field++)
            registers.Set(launch.Found + field * launch.Probes + probe, found[field]);
    }

    private static void Keep(Recorded samples, ViewTable<T> waves, int count, int stride)
    {
        for (int i = 0; i < count; i++)
        {
            waves.Set(i, SampleField.Pressure, T.Of(samples.Pressure(i * stride)));
            waves.Set(i, SampleField.Flow, T.Of(samples.Flow(i * stride)));
            waves.Set(i, SampleField.Area, T.Of(samples.Area(i * stride)));
        }
    }

    private readonly struct Recorded(ViewTable<T> table, DoubleLane density) : IProbeSamples<DoubleLane>
    {
        public DoubleLane Pressure(int sample) => density * table[sample, SampleField.Pressure].Widened;

        public DoubleLane Flow(int sample) => table[sample, SampleField.Flow].Widened;

        public DoubleLane Area(int sample) => table[sample, SampleField.Area].Widened;
    }
}
