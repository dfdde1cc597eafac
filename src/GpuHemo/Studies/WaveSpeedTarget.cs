using GpuHemo.Compilation;
using GpuHemo.Kernels.Lanes;
using GpuHemo.Model;

namespace GpuHemo.Studies;

/// <summary>
/// Finds the value of a parameter at which the walls give a pair of probes a wave speed: the difference of the lengths of their routes
/// over the difference of their travel times. Each vessel counts with its wave speed at rest in the middle of its stretch.
/// </summary>
internal sealed class WaveSpeedTarget
{
    private const int MostIterations = 60;
    private const double Tolerance = 1e-11;

    private readonly Case model;
    private readonly SlotTable slots;
    private readonly int parameter;
    private readonly double start;

    /// <summary>The share of each stretch is negative on the route to the nearer probe.</summary>
    private readonly (int Vessel, double Middle, double Share)[] stretches;

    /// <param name="problem">The case, with the parameters that reach its vessels and its blood.</param>
    /// <param name="pair">The probes.</param>
    /// <param name="parameter">The place of the parameter among those of the problem.</param>
    public WaveSpeedTarget(Problem problem, ProbePair pair, int parameter)
    {
        (model, slots, this.parameter) = (problem.Case, problem.Slots, parameter);
        var routes = new PulseRoutes(problem);
        IEnumerable<(int Vessel, double Middle, double Share)> Route(string probe, int sign) =>
            routes
                .To(problem.Probes[model.Probes.Index().First(each => each.Item.Name == probe).Index])
                .Select(part => (part.Vessel, (part.From + part.To) / 2, sign * Math.Abs(part.To - part.From)));
        // What the two routes share cancels.
        stretches =
        [
            .. Route(pair.To, 1)
                .Concat(Route(pair.From, -1))
                .GroupBy(
                    part => (part.Vessel, part.Middle),
                    (place, parts) => (place.Vessel, place.Middle, Share: parts.Sum(part => part.Share))
                )
                .Where(part => part.Share != 0),
        ];
        ResolvedParameter own = slots.Parameters[parameter];
        object? given = own.Targets[0].Setting.Read(own.Targets[0].PartOf(model));
        start = own.IsScale ? 1 : (given as AxialProfile)?.Max ?? (given as double? is { } number and not 0 ? number : 1);
    }

    /// <summary>Whether a parameter reaches a vessel that counts, or the blood.</summary>
    public bool DependsOn(ResolvedParameter other) =>
        other.Targets.Any(target =>
            target.Scope == Scope.Blood || (target.Scope == Scope.Vessel && stretches.Any(part => part.Vessel == target.Index))
        );

    /// <summary>By secants of the speed's square, which is nearly linear in a stiffness. NaN if no value gives that speed.</summary>
    /// <param name="row">The values of the problem's parameters, of which this one's is overwritten.</param>
    /// <param name="speed">In m/s.</param>
    public double Solve(DoubleLane[] row, double speed)
    {
        var values = new DoubleLane[slots.Count];
        double Miss(double value)
        {
            row[parameter] = value;
            return Math.Pow(Speed(row, values) / speed, 2) - 1;
        }
        (double before, double missBefore, double now) = (start, Miss(start), 1.1 * start);
        for (int i = 0; i < MostIterations && speed > 0 && double.IsFinite(missBefore); i++)
        {
            double miss = Miss(now);
            if (Math.Abs(miss) < Tolerance)
                return now;
            if (!double.IsFinite(miss))
                now = (now + before) / 2;
            else
                (before, missBefore, now) = (now, miss, now - miss * (now - before) / (miss - missBefore));
        }
        return double.NaN;
    }

    private double Speed(DoubleLane[] row, DoubleLane[] values)
    {
        var binding = new Binding<DoubleLane>(null, values, new CaseException?[1]);
        slots.Bind<DoubleLane>(row, values, binding);
        DoubleLane density = model.Blood.Bind(binding.With(slots.MapOf(Scope.Blood, 0))).Density;
        (double length, double time) = (0, 0);
        foreach ((int v, double middle, double share) in stretches)
        {
            Binding<DoubleLane> own = binding.With(slots.MapOf(Scope.Vessel, v));
            double part = share * own.Of(model.Vessels[v].Length, nameof(Vessel.Length));
            length += part;
            time += part / Math.Sqrt(model.Vessels[v].Shape(own, density).TubeAt(middle).RestSpeedSquared);
        }
        return binding.HasFailed(0) ? double.NaN : length / time;
    }
}
