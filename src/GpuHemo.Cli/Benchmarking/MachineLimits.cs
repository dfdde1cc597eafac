using System.Diagnostics;
using System.Runtime.CompilerServices;
using GpuHemo.Backends;
using GpuHemo.Kernels.Lanes;

namespace GpuHemo.Cli.Benchmarking;

/// <summary>
/// What one core can do in a second: square roots, divisions, and bytes read and written back in cache and in main memory.
/// </summary>
internal sealed record MachineLimits(string Precision, double SquareRoots, double Divisions, double CacheBytes, double MemoryBytes)
{
    /// <summary>A staggered cell update takes one square root and one division, reads eight values and writes four.</summary>
    public const int ValuesPerUpdate = 12;

    public static MachineLimits Measure(Backend backend, double seconds) => backend.OnVectors(new Meter(backend, seconds));

    private sealed class Meter(Backend backend, double seconds) : ILaneUser<MachineLimits>
    {
        private const int Rounds = 20_000,
            Chains = 6;

        public MachineLimits With<T>()
            where T : unmanaged, ILane<T>
        {
            int size = Unsafe.SizeOf<T>();
            T[] sink = new T[1],
                cached = new T[(512 << 10) / size],
                large = new T[(256 << 20) / size];
            return new(
                backend.Precision.ToString().ToLowerInvariant(),
                Best(() => sink[0] = Chain<T>(divide: false)) * Rounds * Chains * backend.Width,
                Best(() => sink[0] = Chain<T>(divide: true)) * Rounds * Chains * backend.Width,
                Best(() => Sweep(cached)) * 2.0 * cached.Length * size,
                Best(() => Sweep(large)) * 2.0 * large.Length * size
            );
        }

        /// <summary>Independent chains, so that throughput counts and not latency.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private static T Chain<T>(bool divide)
            where T : unmanaged, ILane<T>
        {
            T a = T.Of(2),
                b = T.Of(3),
                c = T.Of(5),
                d = T.Of(7),
                e = T.Of(11),
                f = T.Of(13),
                k = T.Of(1.7);
            for (int i = 0; divide && i < Rounds; i++)
                (a, b, c, d, e, f) = (k / a, k / b, k / c, k / d, k / e, k / f);
            for (int i = 0; !divide && i < Rounds; i++)
                (a, b, c, d, e, f) = (T.Sqrt(a), T.Sqrt(b), T.Sqrt(c), T.Sqrt(d), T.Sqrt(e), T.Sqrt(f));
            return a + b + c + d + e + f;
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private static void Sweep<T>(T[] values)
            where T : unmanaged, ILane<T>
        {
            for (int i = 0; i < values.Length; i++)
                values[i] += T.Of(1);
        }

        /// <summary>Calls a second, from the fastest call.</summary>
        private double Best(Action work)
        {
            long best = long.MaxValue;
            for (
                long begun = Stopwatch.GetTimestamp(), calls = 0;
                calls < 2 || Stopwatch.GetElapsedTime(begun).TotalSeconds < seconds;
                calls++
            )
            {
                long start = Stopwatch.GetTimestamp();
                work();
                best = Math.Min(best, Stopwatch.GetTimestamp() - start);
            }
            return (double)Stopwatch.Frequency / best;
        }
    }
}
