using GpuHemo.Compilation;
using GpuHemo.IO.Documents;
using GpuHemo.IO.Schema;
using GpuHemo.Model;
using GpuHemo.Studies;

namespace GpuHemo.IO.Studies;

/// <summary>A parameter with what its entry says about its values.</summary>
internal sealed record ParameterEntry(ResolvedParameter Parameter, DocumentValue Node, Distribution? Distribution, double[]? Values)
{
    public string Key => $"parameters.{Node.Word("name")}";
}

/// <summary>Reads a study's checked parameters against its case.</summary>
internal sealed class ParameterReader(Case model, Reading reading)
{
    private readonly Findings findings = reading.Findings;

    /// <summary>What a path reaches; an error if that is nothing.</summary>
    public List<Target> Resolve(DocumentValue path, string key, bool isScale)
    {
        try
        {
            List<Target> targets = ModelPath.Resolve(model, path.Text!, isScale);
            if (targets.Count == 0)
                findings.Error(path.Place, key, ModelPath.Advice(model, path.Text!));
            return targets;
        }
        catch (CaseException fault)
        {
            findings.Error(path.Place, key, fault.Fault);
            return [];
        }
    }

    public IEnumerable<ParameterEntry> Read(DocumentValue node)
    {
        string name = node.Word("name")!,
            key = $"parameters.{name}";
        bool isScale = node["scale"] is not null;
        Target[] targets = [.. node.List(isScale ? "scale" : "set").SelectMany(path => Resolve(path, key, isScale)).Distinct()];
        bool reaches = (node["scale"] ?? node["set"]) is not null;
        if (isScale && node["set"] is { } both)
            findings.Error(both.Place, key, "it has both scale and set. Keep one.");
        if (reaches && targets.Length == 0)
            return [];
        var parameter = new ResolvedParameter(name, targets, isScale)
        {
            Own = OwnQuantity(node, key, reaches),
            IfUndefined = CheckRule(node, key),
        };
        if (parameter.Fault is { } fault)
            findings.Error(node.Place, key, fault);
        int before = findings.ErrorCount;
        double[]? values = node["values"]?.Each.Select(value => Number(value, $"{key}.values", parameter)).ToArray();
        Distribution? distribution = ReadDistribution(node, key, parameter);
        foreach (
            string form in StudySchema.Distributions.Append("values").Where(form => reaches && node[form]?.Items is { Count: <= 1000 })
        )
            BareNumbers.WarnIfUnlike(node.List(form), $"{key}.{form}", parameter.Quantity, findings);
        var entry = new ParameterEntry(parameter, node, findings.ErrorCount == before ? distribution : null, values);
        return node.Flag("each") != true || !reaches
            ? [entry]
            : targets
                .GroupBy(target => target.Owner)
                .Select(owner =>
                    entry with
                    {
                        Parameter = parameter with { Name = $"{name}.{owner.Key.Replace('/', '_')}", Targets = [.. owner] },
                    }
                );
    }

    /// <summary>That of a parameter which reaches nothing. Its common unit is the one in which its plain numbers are written.</summary>
    private Quantity? OwnQuantity(DocumentValue node, string key, bool reaches)
    {
        if (!reaches && node["each"] is { } each)
            findings.Error(each.Place, $"{key}.each", "it needs scale or set, whose vessels or nodes it counts. Add one, or remove it.");
        if (node["unit"] is not { Text: { } text } written)
            return reaches ? null : Quantity.Number;
        if (reaches || Units.Parse(text) is null)
            findings.Error(
                written.Place,
                $"{key}.unit",
                reaches
                    ? "the unit follows from the path. Remove this key, and write the unit after each value."
                    : $"{Wording.Quote(text)} is not a known unit. Write one such as mmHg or years."
            );
        return reaches ? null
            : text.StartsWith("year", StringComparison.OrdinalIgnoreCase) ? Quantity.Age
            : Quantity.Of(Units.Parse(text)?.Dimension ?? default) with { CommonUnit = text };
    }

    /// <summary>Gives <see cref="ResolvedParameter.IfUndefined"/>, and refuses values beside a rule.</summary>
    private string? CheckRule(DocumentValue node, string key)
    {
        string[] sources = ["formula", "target", "values", "levels", .. StudySchema.Distributions];
        if (sources.Where(source => node[source] is not null).ToArray() is ["formula" or "target", var other, ..] given)
            findings.Error(node.Place, key, $"it has both {given[0]} and {other}. Keep one.");
        return node["formula"] is not null
                ? "its formula has no finite value here. "
                    + "Look for a division by 0, a negative root, or a key beyond its table, which needs outside: hold or extrapolate."
            : node["target"] is not null
                ? "no value of it gives the wave speed of its target. Check that speed, and what the parameter reaches."
            : null;
    }

    private double Number(DocumentValue node, string key, ResolvedParameter parameter)
    {
        if (parameter.Own?.CommonUnit is { Length: > 0 } unit && Units.PlainNumber(node.Text) is not null)
            node = node with { Text = $"{node.Text} {unit}" };
        return Schemas.Any(parameter.Quantity).Check(node, key, reading).Number ?? double.NaN;
    }

    private Distribution? ReadDistribution(DocumentValue node, string key, ResolvedParameter parameter)
    {
        string[] given = [.. StudySchema.Distributions.Append("values").Where(form => node[form] is not null)];
        if (given.Length > 1)
            findings.Error(node.Place, key, $"it has both {given[0]} and {given[1]}. Keep one.");
        if (given is not [not "values" and var form])
        {
            if ((node["min"] ?? node["max"] ?? node["bounds"]) is { } bound)
                findings.Error(bound.Place, key, "bounds need a distribution. Add one, or remove them.");
            return null;
        }
        DocumentValue shape = node[form]!;
        int before = findings.ErrorCount;
        double? Value(DocumentValue? value) => value is null ? null : Number(value, $"{key}.{form}", parameter);
        double[] x = [.. (shape.Items ?? [shape["mean"] ?? shape["median"]!, .. shape.List("sd")]).Select(item => Value(item)!.Value)];
        DocumentValue?[] lows = [shape["min"], node["min"], node["bounds"]?.Items![0]],
            highs = [shape["max"], node["max"], node["bounds"]?.Items![1]];
        (double? min, double? max) = (lows.Max(Value), highs.Min(Value));
        if (findings.ErrorCount > before)
            return null;
        (Distribution distribution, bool valid, string rule) = form switch
        {
            "uniform" => (Distribution.Uniform(x[0], x[1]), x[0] < x[1], "low below high"),
            "log_uniform" => (Distribution.LogUniform(x[0], x[1]), 0 < x[0] && x[0] < x[1], "0 < low < high"),
            "normal" => (Distribution.Gaussian(x[0], x[1]), x[1] > 0, "a positive sd"),
            "lognormal" => (Distribution.Lognormal(x[0], shape.Required("sigma")), x[0] > 0, "a positive median"),
            _ => (Distribution.Triangle(x[0], x[1], x[2]), x[0] <= x[1] && x[1] <= x[2] && x[0] < x[2], "low ≤ mode ≤ high"),
        };
        if (valid && distribution.Within(min, max) is var cut && cut.High - cut.Low > 1e-9)
            return cut;
        findings.Error(
            shape.Place,
            $"{key}.{form}",
            valid
                ? "the bounds leave nothing of the distribution. Widen them, and check their units."
                : $"it needs {rule}. Correct the numbers."
        );
        return null;
    }
}
