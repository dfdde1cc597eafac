using GpuHemo.Compilation;
using GpuHemo.Kernels.Lanes;
using GpuHemo.Kernels.Schemes.FiniteVolume;
using GpuHemo.Model;
using GpuHemo.Solvers.Characteristics;
using GpuHemo.Solvers.FiniteVolume;
using GpuHemo.Solvers.Implicit;
using GpuHemo.Solvers.Marching;
using GpuHemo.Solvers.Spectral;
using GpuHemo.Solvers.Staggered;
using GpuHemo.Stages;

namespace GpuHemo.Solvers;

/// <summary>The methods, and the choice between them.</summary>
internal static class Methods
{
    /// <summary>A wall is too stiff for the default if its waves are faster than this, in m/s, and force a step below StiffStep.</summary>
    private const double StiffSpeed = 30,
        StiffStep = 3e-5;

    public static readonly Method Default = new StaggeredMethod(),
        Implicit = new ImplicitMethod(),
        ShockCapturing = new VolumeMethod<Muscl>();

    public static readonly Method[] All =
    [
        Default,
        new VolumeMethod<LaxFriedrichs>(),
        ShockCapturing,
        Implicit,
        new CharacteristicsMethod(),
        new SpectralMethod(),
    ];

    public static Method? Named(Case model) =>
        model.Solver.Method is not { } name
            ? null
            : Array.Find(All, method => method.Name == name)
                ?? throw new CaseException(
                    "solver.method",
                    $"{Wording.Quote(name)} is not known. {Wording.Suggest(name, All.Select(method => method.Name))}"
                );

    /// <summary>The method that the case names, else the default. A method that lacks a feature of the case refuses it.</summary>
    public static Method Choose(Members<DoubleLane> typical, List<string> notes)
    {
        Case model = typical.Case;
        Method method = Named(model) ?? ChooseFreely(typical, notes);
        Features missing = typical.Problem.Features & ~method.Features;
        if (missing != 0)
        {
            (_, string key, string feature) = FeatureUse
                .Of(model)
                .Where(use => missing.HasFlag(use.Feature))
                .FirstOrDefault((missing, "parameters", $"what a parameter varies ({missing})"));
            string[] able = [.. All.Where(m => (typical.Problem.Features & ~m.Features) == 0).Select(m => m.Name)];
            throw new CaseException(
                key,
                $"the method {method.Name} does not have {feature}. "
                    + (
                        able.Length > 0
                            ? $"Use {string.Join(" or ", able)}."
                            : "No method has all that this case uses; docs/methods.md has the table."
                    )
            );
        }
        SolverSettings s = model.Solver;
        (string Key, object? Value)[] options =
        [
            ("time_step", s.TimeStep),
            ("courant", s.Courant),
            ("theta", s.Theta),
            ("iteration", s.Iteration),
            ("linearization", s.Linearization),
            ("nonlinear", s.Nonlinear),
            ("harmonics", s.Harmonics),
        ];
        notes.AddRange(
            options
                .Where(option => option.Value is not null && !method.Options.Contains(option.Key))
                .Select(option => $"solver.{option.Key} has no effect with the method {method.Name}.")
        );
        return method;
    }

    public static Solver Prepare(Method method, Members<DoubleLane> typical, List<string> notes)
    {
        if (typical.Problem.Regime == Regime.Steady)
        {
            notes.Add("Nothing varies in time, so the steady state is solved for directly.");
            return new SteadySolver(typical);
        }
        Solver solver = method.Prepare(typical);
        if (
            method.HasKernels
            && solver is MarchingSolver marching
            && typical.Case.Solver.TimeStep is { } step
            && marching.StepLimit(typical).Step.Value is var safe
            && step > 1.25 * safe
        )
        {
            notes.Add($"solver.time_step is {step:G3} s, and the method would choose {safe:G3} s; it may be unstable.");
        }
        return solver;
    }

    private static Method ChooseFreely(Members<DoubleLane> typical, List<string> notes)
    {
        if (
            typical.Problem.Regime == Regime.Steady
            || typical.Case.Solver.TimeStep is not null
            || (typical.Problem.Features & ~Implicit.Features) != 0
        )
            return Default;
        if (Enumerable.Range(0, typical.Mesh.VesselCount).All(v => typical.Tube(new(v, 0)).RestSpeedSquared < StiffSpeed * StiffSpeed))
            return Default;
        StepLimit<DoubleLane> limit = new StaggeredSolver(typical).StepLimit(typical);
        (double step, int vessel) = (limit.Step, (int)limit.Vessel.Value);
        if (step > StiffStep)
            return Default;
        notes.Add(
            $"The wall of {typical.Case.Vessels[vessel].Name} is so stiff that an explicit step would be {step:G2} s, "
                + $"so {Implicit.Name} is used."
        );
        return Implicit;
    }
}
