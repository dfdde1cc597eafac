using GpuHemo.Kernels.Lanes;
using GpuHemo.Model;

namespace GpuHemo.Compilation;

/// <summary>
/// A study's parameters, compiled once. Each number of the model that they reach gets a slot, and each parameter a list of the slots
/// that it scales or sets. Binding a member is then a few multiplications, and copies no record.
/// </summary>
internal sealed class SlotTable
{
    private readonly Dictionary<(Scope, int), (SlotMap Map, Features Implied)> parts = [];
    private readonly List<double> usual = [];
    private readonly List<Edit> edits = [];
    private readonly int[] derived;

    public SlotTable(Case model, IReadOnlyList<ResolvedParameter> parameters)
    {
        (Parameters, derived) = (parameters, [.. Enumerable.Range(0, parameters.Count).Where(p => parameters[p].IsDerived)]);
        foreach ((int p, ResolvedParameter parameter) in parameters.Index())
        {
            foreach (Target target in parameter.Targets)
                Compile(model, p, target);
        }
    }

    public IReadOnlyList<ResolvedParameter> Parameters { get; }
    public int Count => usual.Count;

    /// <summary>Features that the base case may lack but its members use.</summary>
    public Features Implied { get; private set; }

    /// <summary>Those of them that one vessel may have.</summary>
    public Features ImpliedFor(int vessel) =>
        Implied == 0 ? 0 : parts.GetValueOrDefault((Scope.Vessel, vessel)).Implied | parts.GetValueOrDefault((Scope.Blood, 0)).Implied;

    /// <summary>Null for a part in which nothing varies.</summary>
    public SlotMap? MapOf(Scope scope, int index) => parts.GetValueOrDefault((scope, index)).Map;

    /// <summary>The base case, in which no vessel counts as uniform if a parameter reaches one of its ends.</summary>
    public Case WithTapers(Case model)
    {
        HashSet<int> tapered = [.. edits.Where(edit => edit.Target.Setting.IsEnd).Select(edit => edit.Target.Index)];
        Vessel Marked(Vessel vessel, int v) =>
            tapered.Contains(v) ? vessel with { Radius = vessel.Radius with { EndsVary = true } } : vessel;
        return tapered.Count == 0 ? model : model with { Vessels = [.. model.Vessels.Select(Marked)] };
    }

    /// <summary>The case of one member.</summary>
    public Case Vary(Case model, double[] row) =>
        Parameters.Count == 0
            ? model
            : CaseEditor.Apply(model, Parameters.Select((parameter, p) => (parameter.Targets, parameter.IsScale, row[p])));

    /// <summary>Fills the slots from a lane of each parameter, in the parameters' order. A value out of its key's range fails its member.</summary>
    public void Bind<T>(ReadOnlySpan<T> parameters, T[] slots, Binding<T> faults)
        where T : unmanaged, IHostLane<T>
    {
        for (int slot = 0; slot < slots.Length; slot++)
            slots[slot] = usual[slot];
        foreach (int p in derived)
            faults.Fail(Bounds.Any.Excludes(parameters[p]), $"parameters.{Parameters[p].Name}", Parameters[p].IfUndefined!);
        foreach (Edit edit in edits)
        {
            (T value, bool isScale, Setting setting) = (
                parameters[edit.Parameter],
                Parameters[edit.Parameter].IsScale,
                edit.Target.Setting
            );
            ref T first = ref slots[edit.Slot];
            if (edit.Extremes is var (least, most))
            {
                ref T offset = ref slots[edit.Slot + 1];
                (first, offset) = isScale ? (first * value, offset * value) : (0, value);
                Check(first * least + offset, edit.Target, faults);
                Check(first * most + offset, edit.Target, faults);
                continue;
            }
            T named = isScale ? value * (setting.IsReciprocal ? 1 / first : first) : value;
            Check(named, edit.Target, faults);
            first = setting.IsReciprocal ? 1 / named : named;
        }
    }

    private static void Check<T>(T value, Target target, Binding<T> faults)
        where T : unmanaged, IHostLane<T>
    {
        T outside = target.Setting.Bounds.Excludes(value);
        if (Binding<T>.Names(outside))
            faults.Fail(outside, target.Path, value, target.Setting.OutOfRange);
    }

    private void Compile(Case model, int parameter, Target target)
    {
        (SlotMap map, Features implied) = parts.GetValueOrDefault((target.Scope, target.Index), (new SlotMap(), Features.None));
        parts[(target.Scope, target.Index)] = (map, implied | target.Setting.Implies);
        Implied |= target.Setting.Implies;
        object? value = target.Setting.Read(target.PartOf(model));
        (double, double)? extremes = value switch
        {
            AxialProfile profile => (profile.Min, profile.Max),
            IReadOnlyList<double> list => (list.DefaultIfEmpty().Min(), list.DefaultIfEmpty().Max()),
            _ => null,
        };
        foreach (var property in extremes is null ? target.Setting.Route[..^1] : target.Setting.Route)
            map = map.Open(property.Name);
        int Slot(string property, double initial)
        {
            if (map.Slot(property) < 0)
            {
                map.Add(property, usual.Count);
                usual.Add(initial);
            }
            return map.Slot(property);
        }
        int first = extremes is null ? Slot(target.Setting.Route[^1].Name, (double?)value ?? 0) : Slot(nameof(Rescaling<>.Factor), 1);
        if (extremes is not null)
            Slot(nameof(Rescaling<>.Offset), 0);
        edits.Add(new(parameter, target, first, extremes));
    }

    /// <summary>A profile or a list has the two slots of a <see cref="Rescaling{T}"/>, and its extremes are what must stay in range.</summary>
    private readonly record struct Edit(int Parameter, Target Target, int Slot, (double Least, double Most)? Extremes);
}
