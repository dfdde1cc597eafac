using GpuHemo.Compilation;
using GpuHemo.Evaluation;
using GpuHemo.Model;

namespace GpuHemo.Studies;

/// <summary>The plan of a whole study, which also knows how its members are drawn.</summary>
internal sealed class RunPlan(Study study)
    : EvaluationPlan(MeshChoice.For(study.Case, new SlotTable(study.Case, study.Parameters), p => study.Design.Range(p)))
{
    public Study Study => study;

    /// <summary>The case of one member, as a user would have written it.</summary>
    public Case CaseOf(int member) => Problem.Slots.Vary(study.Case, study.Design.Values(member));
}
