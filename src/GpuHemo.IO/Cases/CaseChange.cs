using GpuHemo.Compilation;
using GpuHemo.IO.Documents;
using GpuHemo.IO.Schema;
using GpuHemo.IO.Studies;
using GpuHemo.Model;

namespace GpuHemo.IO.Cases;

/// <summary>Entries that scale or set values of a case once it has been read: those under its key changes, and those of --set.</summary>
internal static class CaseChange
{
    /// <summary>The entry for PATH=VALUE. PATH*=FACTOR scales; a star that ends only part of a key, as in windkessel.r*, is a wildcard.</summary>
    public static DocumentValue OfOverride(Case model, string path, DocumentValue value)
    {
        bool isScale =
            path.EndsWith('*')
            && (
                ModelPath.Resolve(model, path[..^1].TrimEnd(), isScale: true).Count > 0
                || ModelPath.Resolve(model, path, isScale: true).Count == 0
            );
        return DocumentValue.Map(value.Place, isScale ? ("scale", path[..^1].TrimEnd()) : ("set", path), ("value", value));
    }

    /// <summary><paramref name="key"/> names the entry in messages.</summary>
    public static Case Apply(Case model, DocumentValue entry, string key, Reading reading)
    {
        (bool isScale, var paths) = (entry["scale"] is not null, new ParameterReader(model, reading));
        Target[] targets = [.. entry.List(isScale ? "scale" : "set").SelectMany(path => paths.Resolve(path, key, isScale)).Distinct()];
        double[] numbers =
        [
            .. targets
                .Select(target => isScale ? (Quantity.Number, Bounds.Any) : (target.Setting.Quantity, target.Setting.Bounds))
                .Distinct()
                .Select(range => new NumberSchema(range.Item1, range.Item2).Check(entry["value"]!, key, reading).Number ?? 0),
        ];
        reading.Findings.ThrowIfAny();
        return CaseEditor.Apply(model, [(targets, isScale, numbers[0])]);
    }
}
