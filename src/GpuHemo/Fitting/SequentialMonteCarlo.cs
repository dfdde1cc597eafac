using GpuHemo.Studies.Designs;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace GpuHemo.Fitting;

/// <summary>
/// Draws the posterior by tempering (Del Moral et al. 2006). Particles start in a distribution that is easy to draw. Each stage weights
/// them a little further towards the posterior, resamples them, and moves them by Metropolis–Hastings steps, each of which is one batch.
/// </summary>
internal sealed class SequentialMonteCarlo(Misfit misfit, int count, Draws draws, Action<int, double> progress)
{
    /// <summary>A stage keeps this share of the effective sample size.</summary>
    private const double Kept = 0.5;

    /// <summary>A stage goes on moving until this share of the particles has moved. The last of a posterior takes a larger one.</summary>
    private const double Mixed = 0.6,
        WellMixed = 0.9;
    private const int MostMoves = 12,
        MostStages = 200;

    private readonly Coordinates coordinates = misfit.Coordinates;
    private long drawn;

    /// <summary>From the prior, so that it can find several modes. Null if every member fails.</summary>
    public double[][]? FromPrior() =>
        Temper([.. Enumerable.Range(0, count).Select(_ => coordinates.At(_ => Uniform()))], coordinates.Penalty, WellMixed);

    /// <summary>From the normal distribution around a best fit (Laplace's), which takes one stage where that is nearly right.</summary>
    public double[][]? FromEstimate(Estimate best)
    {
        // A little is added where the prior is flat, so that the precision can be inverted; and the whole is widened.
        int size = coordinates.Count;
        Matrix<double> precision =
                (best.Hessian + Matrix<double>.Build.DenseDiagonal(size, size, p => 0.3 * (1 - coordinates.Curvature(p)))) / 1.3,
            factor = precision.Cholesky().Factor.Transpose().Inverse();
        Vector<double> centre = Vector<double>.Build.Dense(best.Point);
        double[] Draw()
        {
            for (int attempt = 0; attempt < 200; attempt++)
            {
                if ((centre + factor * Normals()).ToArray() is var point && coordinates.Contains(point))
                    return point;
            }
            return Gibbs(best.Point, precision);
        }
        double Cost(double[] point) => Vector<double>.Build.Dense(point) - centre is var offset ? offset * precision * offset : 0;
        return Temper([.. Enumerable.Range(0, count).Select(_ => Draw())], Cost, 0);
    }

    private static double[] Weights(Particle[] particles, double step)
    {
        double least = particles.Min(particle => particle.Gap);
        return [.. particles.Select(particle => Math.Exp(-step * (particle.Gap - least) / 2))];
    }

    /// <summary>The largest step of the temperature that keeps enough of the effective sample size, by bisection of its logarithm.</summary>
    private static double NextStep(Particle[] particles, double rest)
    {
        double wanted = Kept * particles.Count(particle => double.IsFinite(particle.Gap));
        bool Keeps(double step) =>
            Weights(particles, step) is var weights && Math.Pow(weights.Sum(), 2) >= wanted * weights.Sum(w => w * w);
        (double low, double high) = (1e-15, rest);
        for (int i = 0; i < 30 && !Keeps(high); i++)
            (low, high) = Math.Sqrt(low * high) is var middle && Keeps(middle) ? (middle, high) : (low, middle);
        return high;
    }

    private double Uniform() => draws.Uniform(drawn++);

    private Vector<double> Normals() => Vector<double>.Build.Dense(coordinates.Count, _ => Normal.InvCDF(0, 1, Uniform()));

    /// <summary>A draw from a normal distribution that the bounds cut nearly all of, one coordinate at a time.</summary>
    private double[] Gibbs(double[] centre, Matrix<double> precision)
    {
        double[] point = [.. centre];
        for (int turn = 0; turn < 30 * point.Length; turn++)
        {
            int p = turn % point.Length;
            double sd = 1 / Math.Sqrt(precision[p, p]),
                mean = point[p] - point.Select((x, q) => precision[p, q] * (x - centre[q])).Sum() * sd * sd,
                share = double.Lerp(Normal.CDF(mean, sd, coordinates.Low[p]), Normal.CDF(mean, sd, coordinates.High[p]), Uniform());
            point[p] = Math.Clamp(Normal.InvCDF(mean, sd, share), coordinates.Low[p], coordinates.High[p]);
        }
        return point;
    }

    /// <param name="points">Draws from the first distribution.</param>
    /// <param name="start">−2 times the logarithm of its density.</param>
    /// <param name="lastShare">The share of the particles that must move in the last stage.</param>
    private double[][]? Temper(double[][] points, Func<double[], double> start, double lastShare)
    {
        Particle[] Solve(double[][] all) => [.. all.Zip(misfit.Costs(all), (point, cost) => new Particle(point, start(point), cost))];
        Particle[] particles = Solve(points);
        if (!particles.Any(particle => double.IsFinite(particle.Gap)))
            return null;
        // A ridge along which a sum is constant is straight as it is, and one of a product is straight in logarithms. Moves take turns.
        double?[] zeros = [.. Enumerable.Range(0, coordinates.Count).Select(coordinates.Zero)];
        Walk[] walks = zeros.Any(zero => zero is not null) ? [new(new double?[zeros.Length]), new(zeros)] : [new(zeros)];
        for ((int stage, double temperature) = (1, 0); temperature < 1; stage++)
        {
            double step = stage < MostStages ? NextStep(particles, 1 - temperature) : 1 - temperature;
            temperature = step == 1 - temperature ? 1 : temperature + step;
            particles = Resample(particles, Weights(particles, step));
            bool[] moved = new bool[count];
            for (int move = 0; move < MostMoves && moved.Count(flag => flag) < count * (temperature < 1 ? Mixed : lastShare); move++)
            {
                foreach (Walk walk in walks)
                    Move(particles, moved, temperature, walk, Solve);
            }
            progress(stage, temperature);
        }
        return [.. particles.Select(particle => particle.Point)];
    }

    /// <summary>Systematic resampling. A failed member has no weight, and is never taken.</summary>
    private Particle[] Resample(Particle[] particles, double[] weights)
    {
        (var taken, double gap, int last) = (
            new Particle[count],
            weights.Sum() / count,
            Array.FindLastIndex(weights, weight => weight > 0)
        );
        double ahead = Uniform() * gap;
        for (int m = 0, source = 0; m < count; m++, ahead += gap)
        {
            for (; source < last && ahead >= weights[source]; source++)
                ahead -= weights[source];
            taken[m] = particles[source];
        }
        return taken;
    }

    /// <summary>
    /// One step for every particle. It is drawn afresh from the particles' own normal distribution for as long as that is often
    /// accepted, and after that it is a random walk of the same shape.
    /// </summary>
    private void Move(Particle[] particles, bool[] moved, double temperature, Walk walk, Func<double[][], Particle[]> solve)
    {
        Matrix<double> cloud = Matrix<double>.Build.DenseOfRowArrays(particles.Select(particle => walk.Into(particle.Point).ToArray()));
        Vector<double> mean = cloud.ColumnSums() / count;
        cloud.MapIndexedInplace((_, p, x) => x - mean[p], Zeros.Include);
        Matrix<double> factor =
                (1.15 / count * cloud.TransposeThisAndMultiply(cloud) + 1e-12 * Matrix<double>.Build.DenseIdentity(mean.Count))
                    .Cholesky()
                    .Factor,
            inverse = factor.Inverse();
        bool fresh = walk.Acceptance > 0.2;
        double Surprise(double[] point) => fresh ? Math.Pow((inverse * (walk.Into(point) - mean)).L2Norm(), 2) : 0;
        double[] Propose(Particle from) =>
            walk.Back(fresh ? mean + factor * Normals() : walk.Into(from.Point) + walk.Stride * (factor * Normals()));
        (int Member, double[] Point)[] proposals =
        [
            .. particles.Select((from, m) => (m, Propose(from))).Where(each => coordinates.Contains(each.Item2)),
        ];
        int accepted = 0;
        foreach (((int m, _), Particle next) in proposals.Zip(solve([.. proposals.Select(each => each.Point)])))
        {
            double Cost(Particle particle) =>
                particle.Start + temperature * particle.Gap - Surprise(particle.Point) - 2 * walk.LogJacobian(particle.Point);
            if (Math.Log(Uniform()) < (Cost(particles[m]) - Cost(next)) / 2)
                (particles[m], moved[m], accepted) = (next, true, accepted + 1);
        }
        if (fresh)
            walk.Acceptance = (double)accepted / Math.Max(1, proposals.Length);
        else
            walk.Stride *= Math.Exp(2 * ((double)accepted / count - 0.3));
    }

    /// <summary>A point, with its cost in the first distribution and in the posterior.</summary>
    private readonly record struct Particle(double[] Point, double Start, double End)
    {
        public double Gap => End - Start;
    }

    /// <summary>What the moves so far have shown: how often a fresh draw is accepted, and how long a step of the walk should be.</summary>
    /// <param name="zeros">For each coordinate that it takes the logarithm of, where its parameter would be 0.</param>
    private sealed class Walk(double?[] zeros)
    {
        public double Acceptance { get; set; } = 1;
        public double Stride { get; set; } = 0.5;

        public Vector<double> Into(double[] point) =>
            Vector<double>.Build.Dense(point.Length, p => zeros[p] is { } zero ? Math.Log(point[p] - zero) : point[p]);

        public double[] Back(Vector<double> place) => [.. place.Select((u, p) => zeros[p] is { } zero ? zero + Math.Exp(u) : u)];

        public double LogJacobian(double[] point) => point.Select((x, p) => zeros[p] is { } zero ? Math.Log(x - zero) : 0).Sum();
    }
}
