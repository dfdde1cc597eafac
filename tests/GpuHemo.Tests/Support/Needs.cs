namespace GpuHemo.Tests.Support;

/// <summary>What some tests need beyond the SDK. They skip without it, unless GPUHEMO_NO_SKIPS is set, as it is in .ci/run.</summary>
internal static class Needs
{
    public static void That(bool present, string what)
    {
        Assert.True(
            present || Environment.GetEnvironmentVariable("GPUHEMO_NO_SKIPS") is null,
            $"This run may not skip, and it lacks {what}."
        );
        Skip.IfNot(present, $"It needs {what}.");
    }

    public static void Linux() => That(OperatingSystem.IsLinux(), "Linux");

    public static string Program(params string[] names)
    {
        string? found = OnPath(names).FirstOrDefault();
        That(found is not null, $"the program {names[0]}");
        return found!;
    }

    /// <summary>The first Python that has a module.</summary>
    public static string Python(string module)
    {
        string? found = OnPath("python3").FirstOrDefault(python => Tool.Run(python, ["-c", $"import {module}"]).Status == 0);
        That(found is not null, $"Python with {module}");
        return found!;
    }

    /// <summary>A folder of the data that other people published.</summary>
    public static string Data(string folder)
    {
        string path = Path.Combine(Environment.GetEnvironmentVariable("GPUHEMO_DATA") ?? "unset", folder);
        That(Directory.Exists(path), $"GPUHEMO_DATA to name a folder that holds {folder}/");
        return path;
    }

    private static IEnumerable<string> OnPath(params string[] names) =>
        from name in names
        from folder in $"{Environment.GetEnvironmentVariable("PATH")}{Path.PathSeparator}/usr/sbin".Split(Path.PathSeparator)
        where File.Exists(Path.Combine(folder, name))
        select Path.Combine(folder, name);
}
