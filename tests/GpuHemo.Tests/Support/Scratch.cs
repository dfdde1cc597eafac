using GpuHemo.Cli.Terminal;

namespace GpuHemo.Tests.Support;

/// <summary>A test with a temporary folder, and the program run in this process.</summary>
public abstract class Scratch : IDisposable
{
    protected string Folder { get; } = Directory.CreateTempSubdirectory("gpuhemo-").FullName;

    public void Dispose()
    {
        Directory.Delete(Folder, recursive: true);
        GC.SuppressFinalize(this);
    }

    internal static Ending Command(params string[] arguments)
    {
        using StringWriter output = new(),
            messages = new();
        int status = App.Run(arguments, new Shell(output, messages, isTerminal: false, CancellationToken.None));
        return new(status, output.ToString(), messages.ToString());
    }

    protected string At(string name) => Path.Combine(Folder, name);

    protected string Write(string name, string text)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(At(name))!);
        File.WriteAllText(At(name), text);
        return At(name);
    }

    /// <summary>Writes a study of <see cref="Samples.Fork"/>, or of another case.</summary>
    protected string Study(string design, string rest = Samples.Parameters, string model = Samples.Fork)
    {
        Write("case.yaml", model);
        return Write("study.yaml", $"format: 1\ncase: case.yaml\ndesign: {{{design}}}\n{rest}");
    }

    /// <summary>Runs a file, which must succeed, and returns the result's path.</summary>
    protected string Run(string file, string output = "out.h5", params string[] options)
    {
        Command(["run", file, "-o", At(output), .. options]).Succeeds();
        return At(output);
    }
}
