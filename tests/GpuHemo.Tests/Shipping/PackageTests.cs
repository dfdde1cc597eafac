using System.Reflection;
using System.Text.RegularExpressions;

namespace GpuHemo.Tests.Shipping;

public sealed class PackageTests : Scratch
{
    private static readonly string Configuration = typeof(App).Assembly.GetCustomAttribute<AssemblyConfigurationAttribute>()!.Configuration;

    [Fact]
    public void ThePackagesBuiltHereInstallAndTheSampleRunsAgainstThem()
    {
        Dotnet(Tool.Checkout, "pack", "-c", Configuration, "--no-build", "-o", At("feed"));
        InstallAndRun();

        // The code of the library's page, and then the sample, each in a scope of its own.
        string[] programs =
        [
            string.Concat(
                Regex
                    .Matches(File.ReadAllText(Path.Combine(Tool.Checkout, "docs", "library.md")), "(?s)```csharp\n(.*?)```")
                    .Select(block => block.Groups[1].Value)
            ),
            File.ReadAllText(Path.Combine(Tool.Checkout, "samples", "Quickstart", "Program.cs")),
        ];
        var directive = new Regex(@"(?m)^using [\w.]+;\n");
        Write(
            "sample/Program.cs",
            string.Concat(directive.Matches(string.Concat(programs)))
                + string.Concat(programs.Select(program => $"{{\n{directive.Replace(program, "")}}}\n"))
        );
        // Our packages go to a folder of their own, so that no later build finds an old one in the cache.
        Write(
            "sample/Sample.csproj",
            $"""
            <Project Sdk="Microsoft.NET.Sdk">
              <PropertyGroup>
                <OutputType>Exe</OutputType>
                <TargetFramework>net10.0</TargetFramework>
                <ImplicitUsings>enable</ImplicitUsings>
                <NuGetAudit>false</NuGetAudit>
                <RestorePackagesPath>{At("packages")}</RestorePackagesPath>
                <RestoreAdditionalProjectSources>{At("feed")}</RestoreAdditionalProjectSources>
                <RestoreAdditionalProjectFallbackFolders>{Dotnet(Folder, "nuget", "locals", "global-packages", "--list").Split(": ", 2)[
                1
            ].Trim()}</RestoreAdditionalProjectFallbackFolders>
              </PropertyGroup>
              <ItemGroup><PackageReference Include="GpuHemo.IO" Version="{IO.Storage.Provenance.ThisVersion.Split('+')[0]}" /></ItemGroup>
            </Project>
            """
        );
        // 6 ml/s through 2.15e9 Pa s/m³ is 96.8 mmHg, and friction over half the vessel adds 0.9.
        Assert.Matches(
            @"(Converged: pulse pressure \d+ mmHg\s+){3}slope: \d+ Pa\s+mean pressure: 98 mmHg\s+7 members, systolic \d+ to \d+",
            Dotnet(At("sample"), "run", "--", Study("kind: random, members: 7"))
        );
    }

    [SkippableFact, Trait("Category", "Slow")]
    public void AFreshCloneInstallsToo()
    {
        Needs.That(Path.Exists(Path.Combine(Tool.Checkout, ".git")), "a git checkout");
        Tool.Run(Needs.Program("git"), ["clone", "--quiet", new Uri(Tool.Checkout + "/").AbsoluteUri, At("clone")]).Succeeds();
        Dotnet(At("clone"), "pack", "src/GpuHemo.Cli", "-o", At("feed"), "-p:RunAnalyzers=false");
        Directory.Move(At("clone"), At("moved"));
        InstallAndRun();
        // As in a published build, its code is compiled ahead of time, and what is left is optimised at once.
        string Installed(string name) =>
            Assert.Single(
                Directory.GetFiles(At("bin"), name, new EnumerationOptions { RecurseSubdirectories = true, AttributesToSkip = 0 })
            );
        using var core = new System.Reflection.PortableExecutable.PEReader(File.OpenRead(Installed("GpuHemo.Core.dll")));
        Assert.True(core.PEHeaders.CorHeader!.ManagedNativeHeaderDirectory.Size > 0);
        Assert.Contains("QuickJit\": false", File.ReadAllText(Installed("gpuhemo.runtimeconfig.json")), StringComparison.Ordinal);
    }

    private static string Dotnet(string folder, params string[] arguments) =>
        Tool.Run("dotnet", arguments, folder, "MSBUILDDISABLENODEREUSE=1", "UseSharedCompilation=false").Succeeds().Output;

    private void InstallAndRun()
    {
        Dotnet(Folder, "tool", "install", "gpuhemo", "--tool-path", At("bin"), "--source", At("feed"));
        Ending Installed(params string[] arguments) => Tool.Run(At("bin/gpuhemo"), arguments, Folder).Succeeds();
        Assert.Contains("adan56", Installed("new").Output, StringComparison.Ordinal);
        Installed("new", "adan56", "mine");
        Installed("run", "mine/study.yaml", "--members", "8", "--set", "error_check=false", "--report")
            .Says("8 of 8 members converged", "wrote study.html");
        Installed("verify", "carotid");
    }
}
