using System.Diagnostics;

namespace GpuHemo.Tests.Support;

/// <summary>How a command ended, with its standard output and standard error.</summary>
internal sealed record Ending(int Status, string Output, string Messages)
{
    public Ending Succeeds() => Exits(0);

    public Ending Exits(int status)
    {
        Assert.True(Status == status, $"Exit status {Status}, not {status}:\n{Output}\n{Messages}");
        return this;
    }

    public Ending Prints(params string[] phrases)
    {
        Assert.All(phrases, phrase => Assert.Contains(phrase, Output, StringComparison.Ordinal));
        return this;
    }

    public Ending Says(params string[] phrases)
    {
        Assert.All(phrases, phrase => Assert.True(Messages.Contains(phrase, StringComparison.Ordinal), $"No '{phrase}' in:\n{Messages}"));
        return this;
    }
}

/// <summary>Runs other processes.</summary>
internal static class Tool
{
    /// <summary>The program as built beside the tests, to be started by dotnet.</summary>
    public static string GpuHemo => typeof(App).Assembly.Location;

    public static string Checkout { get; } = FindCheckout(AppContext.BaseDirectory);

    public static Process Start(string program, IEnumerable<string> arguments, string? folder = null, params string[] environment)
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            WorkingDirectory = folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        foreach (string[] setting in environment.Select(setting => setting.Split('=', 2)))
            start.Environment[setting[0]] = setting[1];
        return Process.Start(start)!;
    }

    public static Ending Run(string program, IEnumerable<string> arguments, string? folder = null, params string[] environment)
    {
        using Process process = Start(program, arguments, folder, environment);
        return Finish(process);
    }

    public static Ending Finish(Process process)
    {
        Task<string> output = process.StandardOutput.ReadToEndAsync(),
            messages = process.StandardError.ReadToEndAsync();
        if (!process.WaitForExit(TimeSpan.FromMinutes(8)))
            process.Kill(entireProcessTree: true);
        process.WaitForExit();
        return new(process.ExitCode, output.Result, messages.Result);
    }

    public static void WaitUntil(Func<bool> done, string what)
    {
        for (var clock = Stopwatch.StartNew(); !done(); Thread.Sleep(50))
            Assert.True(clock.Elapsed < TimeSpan.FromMinutes(3), $"Gave up waiting until {what}.");
    }

    private static string FindCheckout(string folder) =>
        File.Exists(Path.Combine(folder, "GpuHemo.sln")) ? folder : FindCheckout(Path.GetDirectoryName(folder)!);
}
