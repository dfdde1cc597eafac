using GpuHemo.Compilation;
using GpuHemo.IO.Documents;
using GpuHemo.IO.Schema;
using GpuHemo.Model;
using GpuHemo.Studies;

namespace GpuHemo.IO.Cases;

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
        if (targets.Length == 0)
            return [];
        var parameter = new ResolvedParameter(name, targets, isScale);
        if (parameter.Fault is { } fault)
            findings.Error(node.Place, key, fault);
        int before = findings.ErrorCount;
        double[]? values = node["values"]?.Each.Select(value => Number(value, $"{key}.values", parameter.Quantity)).ToArray();
        Distribution? distribution = ReadDistribution(node, key, parameter.Quantity);
        var entry = new ParameterEntry(parameter, node, findings.ErrorCount == before ? distribution : null, values);
        return node.Flag("each") != true
            ? [entry]
            : targets
                .GroupBy(target => target.Owner)
                .Select(owner => entry with { Parameter = new($"{name}.{owner.Key.Replace('/', '_')}", [.. owner], isScale) });
    }

    private double Number(DocumentValue node, string key, Quantity quantity) =>
        Schemas.Any(quantity).Check(node, key, reading).Number ?? double.NaN;

    private Distribution? ReadDistribution(DocumentValue node, string key, Quantity quantity)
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
        double? Value(DocumentValue? value) => value is null ? null : Number(value, $"{key}.{form}", quantity);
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
