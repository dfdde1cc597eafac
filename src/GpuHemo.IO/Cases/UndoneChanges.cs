using GpuHemo.Compilation;
using GpuHemo.IO.Documents;
using GpuHemo.Model;
using GpuHemo.Studies;

namespace GpuHemo.IO.Cases;

/// <summary>Tells of an override or a parameter that has no effect, because something later takes it back.</summary>
/// <param name="study">As it was read.</param>
/// <param name="document">Its file, or null for a case.</param>
/// <param name="findings">Receives what there is to say.</param>
internal sealed class UndoneChanges(Study study, DocumentValue? document, Findings findings)
{
    private const string Rescaled =
        "peripheral_resistance scales the outlets back to its own value, so this has no effect on their total. Change that key instead.";

    public void ReviewParameters()
    {
        foreach (ResolvedParameter parameter in study.Parameters.Where(parameter => IsRescaled(parameter.Targets)))
            findings.Warn((Entry(parameter) ?? document!).Place, $"parameters.{parameter.Name}: {Rescaled}");
    }

    public void Review(Override set)
    {
        if (study.Case.PeripheralResistance is null && study.IsSingleRun)
            return;
        List<Target> targets = ModelPath.Resolve(study.Case, set.Path.TrimEnd('*', ' '), isScale: true);
        if (IsRescaled(targets))
            findings.Warn(set.Value.Place, Rescaled);
        HashSet<(Scope, int, string)> reached = [.. targets.Select(target => target.Identity)];
        ResolvedParameter? later = study.Parameters.FirstOrDefault(parameter =>
            (!parameter.IsScale || Entry(parameter)?["target"] is not null)
            && parameter.Targets.Any(target => reached.Contains(target.Identity))
        );
        if (later is not null)
        {
            findings.Warn(
                set.Value.Place,
                $"the parameter {later.Name} sets this value anew in every member. Change that, or add a parameter after it that scales the value."
            );
        }
    }

    private DocumentValue? Entry(ResolvedParameter parameter) =>
        document?.List("parameters").FirstOrDefault(entry => entry.Word("name") == parameter.Name);

    /// <summary>Whether they hold the resistance of every outlet that has one, and the case fixes the total of those.</summary>
    private bool IsRescaled(IEnumerable<Target> targets) =>
        study.Case.PeripheralResistance is not null
        && targets
            .Where(target => target is { Head: "outlets", Setting.Name: "windkessel.total" or "windkessel.r2" or "resistance" })
            .DistinctBy(target => target.Index)
            .Count()
            is > 0
                and var count
        && count == study.Case.Outlets.Count(outlet => outlet is Windkessel or Resistance);
}
