namespace GpuHemo.Tests.Shipping;

/// <summary>The package of python/ as users get it: installed outside the checkout.</summary>
[Trait("Category", "Slow")]
public sealed class PythonTests : Scratch
{
    private static readonly string[] Pip = ["-m", "pip", "--disable-pip-version-check"],
        Offline = ["--no-deps", "--no-index", "--no-build-isolation", "--no-cache-dir"];

    [SkippableFact]
    public void ItsOwnTestsPassAgainstAWheel()
    {
        string python = Needs.Python("pytest, SALib, scipy, xarray, pip, setuptools");
        // A copy, so that the build leaves nothing in the checkout.
        string source = Path.Combine(Tool.Checkout, "python");
        foreach (string file in Directory.GetFiles(source).Concat(Directory.GetFiles(Path.Combine(source, "gpuhemo"))))
            Write($"source/{Path.GetRelativePath(source, file)}", File.ReadAllText(file));
        Tool.Run(python, [.. Pip, "wheel", .. Offline, "-w", At("wheels"), At("source")], Folder).Succeeds();
        Install(python, Assert.Single(Directory.GetFiles(At("wheels"), "gpuhemo-*-py3-none-any.whl")));
        Ending tests = Python(
            python,
            "-m",
            "pytest",
            "-q",
            "-p",
            "no:cacheprovider",
            "--basetemp",
            At("tests"),
            Path.Combine(source, "tests")
        );
        Assert.Matches(@"\n\d+ passed in ", tests.Output);
    }

    [SkippableFact]
    public void ItInstallsFromAGitUrl()
    {
        string python = Needs.Python("xarray, pip, setuptools, SALib");
        Needs.Program("git");
        Needs.That(Path.Exists(Path.Combine(Tool.Checkout, ".git")), "a git checkout");
        Install(python, $"git+{new Uri(Tool.Checkout).AbsoluteUri}#subdirectory=python");
        Study("kind: random, members: 4");
        const string Script = "import gpuhemo; print(round(gpuhemo.Model('study.yaml').evaluate([1, 1])['mean_flow'][0, 0] * 1e6))";
        Assert.Equal("20", Python(python, "-c", Script).Output.Trim());
    }

    private void Install(string python, string package)
    {
        Tool.Run(python, [.. Pip, "install", .. Offline, "--target", At("site"), package], Folder).Succeeds();
        Assert.True(File.Exists(At("site/gpuhemo/py.typed")));
    }

    private Ending Python(string python, params string[] arguments) =>
        Tool.Run(python, arguments, Folder, $"PYTHONPATH={At("site")}", $"GPUHEMO={Tool.GpuHemo}", "PYTHONDONTWRITEBYTECODE=1").Succeeds();
}
