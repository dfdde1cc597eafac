using GpuHemo.Solvers.Marching;
using GpuHemo.Solvers.Staggered;

namespace GpuHemo.Solvers;

/// <summary>The methods, and the choice between them.</summary>
internal static class Methods
{
    public static readonly Method Default = new StaggeredMethod();
    public static readonly Method[] All = [Default];

    /// <summary>The method that the case names, else the default. A method that lacks a feature of the case refuses it.</summary>
    public static Method Choose(Member typical, List<string> notes)
    {
        Case model = typical.Case;
        Method method = model.Solver.Method is { } name ? All.Single(m => m.Name == name) : Default;
        Features missing = typical.Problem.Features & ~method.Features;
        if (missing != 0)
        {
            (_, string key, string feature) = FeatureUse.Of(model).Where(use => missing.HasFlag(use.Feature))
                .FirstOrDefault((missing, "parameters", $"what a parameter varies ({missing})"));
            string[] able = [.. All.Where(m => (typical.Problem.Features & ~m.Features) == 0).Select(m => m.Name)];
            throw new CaseException(key, $"the method {method.Name} does not have {feature}. "
                + (able.Length > 0 ? $"Use {string.Join(" or ", able)}." : "No method has all that this case uses; docs/methods.md has the table."));
        }
        SolverSettings s = model.Solver;
        (string Key, object? Value)[] options =
        [
            ("time_step", s.TimeStep), ("courant", s.Courant), ("theta", s.Theta), ("iteration", s.Iteration),
            ("linearization", s.Linearization), ("nonlinear", s.Nonlinear), ("harmonics", s.Harmonics),
        ];
        notes.AddRange(options.Where(option => option.Value is not null && !method.Options.Contains(option.Key))
            .Select(option => $"solver.{option.Key} has no effect with the method {method.Name}."));
        return method;
    }

    public static ISolver Prepare(Method method, Member typical, List<string> notes)
    {
        ISolver solver = method.Prepare(typical.Problem);
        if (method.HasKernels && solver is MarchingSolver marching && typical.Case.Solver.TimeStep is { } step
            && marching.StepLimit(typical).Step is var safe && step > 1.25 * safe)
        {
            notes.Add($"solver.time_step is {step:G3} s, and the method would choose {safe:G3} s; it may be unstable.");
        }
        return solver;
    }
}
