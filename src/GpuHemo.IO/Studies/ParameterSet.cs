using GpuHemo.Compilation;
using GpuHemo.IO.Documents;
using GpuHemo.IO.Schema;
using GpuHemo.Kernels.Lanes;
using GpuHemo.Model;
using GpuHemo.Studies;
using GpuHemo.Studies.Designs;

namespace GpuHemo.IO.Studies;

/// <summary>The parameters of a study or a fit: the free ones, and the rules by which the others follow from them.</summary>
internal sealed class ParameterSet
{
    private readonly Case model;
    private readonly Findings findings;
    private readonly List<ParameterEntry> entries;
    private readonly Dictionary<string, int> places = [];
    private readonly Dictionary<string, LookupTable> columns = [];
    private readonly HashSet<string> names,
        used = [];
    private readonly List<(int, Func<double[], double>)> rules = [];
    private readonly Dictionary<int, Term> terms = [];

    /// <summary>The parameters whose rules are being read, each waiting for the next.</summary>
    private readonly List<int> waiting = [];
    private readonly DocumentValue root;

    public ParameterSet(DocumentValue root, Case model, Reading reading)
    {
        (this.root, this.model, findings) = (root, model, reading.Findings);
        entries = [.. root.List("parameters").SelectMany(new ParameterReader(model, reading).Read).Take(Limits.Parameters + 1)];
        Place list = root["parameters"]!.Place;
        if (entries.Count > Limits.Parameters)
            findings.Error(list, "parameters", $"there are over {Limits.Parameters:N0}, the limit. Narrow the paths that have each.");
        foreach ((int p, string message) in ResolvedParameter.Conflicts(All))
            findings.Error(entries[p].Node.Place, entries[p].Key, message);
        findings.ThrowIfAny();
        if (Free.Count == 0)
            findings.Error(list, "parameters", "all of them are derived, so nothing varies. Give one a distribution or values.");
        foreach ((int p, ParameterEntry entry) in entries.Index())
            places[entry.Parameter.Name] = p;
        foreach (DocumentValue entry in root.List("tables"))
            AddTable(entry, reading);
        names = [.. places.Keys, .. columns.Keys];
        findings.ThrowIfAny();
        for (int p = 0; p < entries.Count; p++)
            TermOf(p);
        Derivation =
            rules.Count == 0 ? null : new([.. Enumerable.Range(0, entries.Count).Where(p => !entries[p].Parameter.IsDerived)], rules);
    }

    public List<ResolvedParameter> All => [.. entries.Select(entry => entry.Parameter)];
    public List<ParameterEntry> Free => entries.FindAll(entry => !entry.Parameter.IsDerived);

    /// <summary>Null if all are free.</summary>
    public Derivation? Derivation { get; }

    /// <summary>A design of all parameters, from one of the free ones.</summary>
    public IDesign Complete(IDesign free) => Derivation is null ? free : new DerivedDesign(free, Derivation);

    /// <summary>A value of a quantity, with or without its unit, or a formula of the parameters.</summary>
    public Term Read(DocumentValue node, string key, Quantity? quantity) =>
        quantity is not null && Units.TryConvert(node.Text!, quantity, out double value) is null
            ? Term.Of(value, quantity.Dimension)
            : new Formula(node, key, names, Find).Read(quantity);

    /// <summary>The place of the parameter that a value names; −1 after an error.</summary>
    public int PlaceOf(DocumentValue name, string key)
    {
        used.Add(name.Text!);
        if (!places.ContainsKey(name.Text!))
            findings.Error(
                name.Place,
                key,
                $"there is no parameter {Wording.Quote(name.Text)}. {Wording.Suggest(name.Text!, places.Keys)}"
            );
        return places.GetValueOrDefault(name.Text!, -1);
    }

    /// <summary>Warns of what has no effect. Call it when all formulas have been read.</summary>
    public void WarnOfUnused()
    {
        foreach (ParameterEntry entry in Free.Where(entry => entry.Parameter.Targets.Count == 0 && !used.Contains(entry.Parameter.Name)))
            findings.Warn(entry.Node.Place, $"{entry.Key}: it sets nothing, and no formula uses it. Give it scale or set, or remove it.");
        foreach (DocumentValue table in root.List("tables").Where(table => !used.Contains($"tables.{table.Word("name")}")))
            findings.Note(table.Place, $"no formula uses the table {Wording.Quote(table.Word("name"))}.");
    }

    private void AddTable(DocumentValue entry, Reading reading)
    {
        if (findings.Attempt(() => new LookupTable(entry, reading)) is not { } table)
            return;
        foreach (DocumentValue by in table.By)
            PlaceOf(by, $"{table.Key}.by");
        if (columns.Values.Any(other => other.Name == table.Name) || table.Names.Any(places.ContainsKey))
            findings.Error(entry.Place, table.Key, "another table or a parameter has this name. Rename one.");
        foreach (string name in table.Names)
            columns[name] = table;
    }

    private Term Find(string name)
    {
        if (!columns.TryGetValue(name, out LookupTable? table))
        {
            used.Add(name);
            return TermOf(places[name]);
        }
        used.Add(table.Key);
        return table.LookUp(name, [.. table.By.Select(by => TermOf(places[by.Text!]))]);
    }

    /// <summary>Reads the parameter's rule if it has one, after those that it needs.</summary>
    private Term TermOf(int p)
    {
        if (terms.TryGetValue(p, out Term? term))
            return term;
        (ResolvedParameter parameter, DocumentValue node, string key) = (entries[p].Parameter, entries[p].Node, entries[p].Key);
        if (waiting.Contains(p))
        {
            string circle = string.Join(
                ", which needs ",
                waiting.Skip(waiting.IndexOf(p)).Append(p).Select(q => entries[q].Parameter.Name)
            );
            throw Findings.Fatal(node.Place, $"{key}: it depends on itself: {circle}. Break the circle.");
        }
        if (waiting.Count > Limits.FormulaDepth)
            throw Findings.Fatal(
                node.Place,
                $"{key}: over {Limits.FormulaDepth} formulas wait for each other. List each after those that it uses."
            );
        waiting.Add(p);
        Dimension? dimension = parameter.Quantity.Dimension;
        if (node["formula"] is { } formula)
        {
            bool inferred = parameter.Targets.Count == 0 && node["unit"] is null;
            Term found = Read(formula, $"{key}.formula", inferred ? null : parameter.Quantity);
            // As among its values, a number without a unit is in the parameter's own.
            double factor = found.Dimension is null && node.Word("unit") is { } unit ? Units.Parse(unit)!.Value.Factor : 1;
            rules.Add((p, row => factor * found.Value(row)));
            if (inferred)
                (dimension, entries[p]) = (
                    found.Dimension,
                    entries[p] with
                    {
                        Parameter = parameter with { Own = Quantity.Of(found.Dimension ?? default) },
                    }
                );
        }
        else if (node["target"] is { } target)
        {
            rules.Add((p, Aim(p, target, $"{key}.target")));
        }
        waiting.RemoveAt(waiting.Count - 1);
        return terms[p] = new(row => row[p], dimension);
    }

    private Func<double[], double> Aim(int p, DocumentValue target, string key)
    {
        string name = target.Word("pair")!;
        ProbePair pair = model.Pairs.FirstOrDefault(each => each.Name == name)
            ?? throw Findings.Fatal(
                target.Place,
                $"{key}.pair: the case has no pair {Wording.Quote(name)}. {Wording.Suggest(name, model.Pairs.Select(each => each.Name))}"
            );
        WaveSpeedTarget With(int[] known)
        {
            var slots = new SlotTable(model, [.. known.Select(q => entries[q].Parameter)]);
            return new(new Problem(slots.WithTapers(model), slots), pair, Array.IndexOf(known, p));
        }
        WaveSpeedTarget? alone = entries[p].Parameter.Targets.Count > 0 ? With([p]) : null;
        if (alone?.DependsOn(entries[p].Parameter) != true)
            throw Findings.Fatal(
                target.Place,
                $"{key}: the parameter reaches no vessel between the pair's probes. Let it scale or set their stiffness."
            );
        int[] needed = [.. Enumerable.Range(0, entries.Count).Where(q => alone.DependsOn(entries[q].Parameter))];
        foreach (int q in needed.Where(q => q != p))
            TermOf(q);
        (WaveSpeedTarget aim, Term speed) = (With(needed), Read(target["wave_speed"]!, $"{key}.wave_speed", Quantity.Speed));
        return row => aim.Solve([.. needed.Select(q => (DoubleLane)row[q])], speed.Value(row));
    }
}
