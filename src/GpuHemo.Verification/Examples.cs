using System.Reflection;
using GpuHemo.IO.Cases;
using GpuHemo.IO.Documents;

namespace GpuHemo.Verification;

/// <summary>The folders under cases/, which are built into the program.</summary>
internal static class Examples
{
    private static readonly ILookup<string, string> Resources = typeof(Examples)
        .Assembly.GetManifestResourceNames()
        .Where(name => name.StartsWith("cases/", StringComparison.Ordinal))
        .Order(StringComparer.Ordinal)
        .ToLookup(name => name.Split('/', '\\')[1]);

    public static IEnumerable<string> Names => Resources.Select(folder => folder.Key);

    /// <summary>An example's files by name, with their text.</summary>
    public static Dictionary<string, string> Files(string example) =>
        Resources[example].ToDictionary(name => name.Split('/', '\\')[^1], name => ReadResource(typeof(Examples).Assembly, name));

    /// <summary>A text that is built into an assembly.</summary>
    public static string ReadResource(Assembly owner, string name)
    {
        using var reader = new StreamReader(owner.GetManifestResourceStream(name)!);
        return reader.ReadToEnd();
    }

    /// <summary>Loads "example" or "example/file". A change is PATH=VALUE, or "old => new" to replace text in its case.yaml.</summary>
    public static Input Load(string entry, params IEnumerable<string> changes)
    {
        string[] parts = entry.Split('/');
        Dictionary<string, string> files = Files(parts[0]);
        ILookup<bool, string[]> edits = changes.Select(change => change.Split(" => ")).ToLookup(edit => edit.Length == 2);
        foreach (string[] edit in edits[true])
        {
            files["case.yaml"] = files["case.yaml"].Contains(edit[0], StringComparison.Ordinal)
                ? files["case.yaml"].Replace(edit[0], edit[1], StringComparison.Ordinal)
                : throw new ArgumentException($"{entry} does not contain '{edit[0]}'.", nameof(changes));
        }
        return new Input(
            new SourceFiles(files.OrderBy(file => file.Key != (parts.Length > 1 ? parts[1] : "case.yaml"))),
            [.. edits[false].Select(edit => edit[0])]
        );
    }
}
