using ArchUnitNET.Domain;
using GpuHemo.Evaluation;
using GpuHemo.Kernels.Lanes;

namespace GpuHemo.Tests.Shipping;

/// <summary>The arrows of docs/architecture.md. A folder is a namespace, so what a type uses shows which folders it needs.</summary>
public sealed class ArchitectureTests
{
    /// <summary>Each may use only those before it.</summary>
    private static readonly string[] Layers =
    [
        "Kernels.Lanes",
        "Kernels.Physics",
        "Kernels.Schemes",
        "Kernels.Metrics",
        "Kernels.Tapes",
        "Numerics",
        "Model",
        "Compilation",
        "Backends",
        "Stages",
        "Solvers",
        "Evaluation",
        "Studies",
        "Fitting",
        "IO.Documents",
        "IO.Schema",
        "IO.Importers",
        "IO.Studies",
        "IO.Cases",
        "IO.Storage",
        "IO.Exports",
        "IO.Running",
        "Verification",
        "Cli.Terminal",
        "Cli.Reports",
        "Cli.Benchmarking",
        "Cli.Clusters",
        "Cli.Serving",
        "Cli.Commands",
    ];

    private static readonly (IType From, IType To)[] Uses =
    [
        .. from type in new ArchUnitNET.Loader.ArchLoader()
            .LoadAssemblies([
                .. new[] { typeof(DoubleLane), typeof(Evaluator), typeof(Simulation), typeof(Suite), typeof(App) }.Select(type =>
                    type.Assembly
                ),
            ])
            .Build()
            .Types
        from use in type.Dependencies
        where !use.Target.IsGenericParameter && use.Target.Namespace?.FullName.StartsWith("GpuHemo.", StringComparison.Ordinal) == true
        select (type, use.Target),
    ];

    [Fact]
    public void EveryLayerUsesOnlyThoseBelowIt()
    {
        static int Layer(IType type) =>
            Array.FindIndex(Layers, layer => $"{type.Namespace.FullName}.".StartsWith($"GpuHemo.{layer}.", StringComparison.Ordinal));
        Assert.Equal(Layers.Length, Uses.Select(use => Layer(use.To)).Where(layer => layer >= 0).Distinct().Count());
        string[] upwards = [.. Uses.Where(use => Layer(use.From) >= 0 && Layer(use.From) < Layer(use.To)).Select(Describe).Distinct()];
        Assert.True(upwards.Length == 0, string.Join('\n', upwards));
    }

    /// <summary>A namespace also holds what its subfolders share and the list of them, so only folders beside each other are compared.</summary>
    [Fact]
    public void NoFoldersBesideEachOtherFormACycle()
    {
        static (string From, string To)? Siblings((IType From, IType To) use)
        {
            (string[] from, string[] to) = (use.From.Namespace.FullName.Split('.'), use.To.Namespace.FullName.Split('.'));
            int shared = from.Zip(to).TakeWhile(pair => pair.First == pair.Second).Count();
            return shared < Math.Min(from.Length, to.Length)
                ? (string.Join('.', from[..(shared + 1)]), string.Join('.', to[..(shared + 1)]))
                : null;
        }
        HashSet<(string From, string To)> arrows = [.. Uses.Select(Siblings).OfType<(string, string)>()];
        Assert.Contains(("GpuHemo.Solvers.Staggered", "GpuHemo.Solvers.Marching"), arrows);
        // Arrows to folders that use no other are taken away, until only cycles are left.
        for (int before = -1; before != arrows.Count;)
        {
            before = arrows.Count;
            HashSet<string> users = [.. arrows.Select(arrow => arrow.From)];
            arrows.RemoveWhere(arrow => !users.Contains(arrow.To));
        }
        Assert.True(arrows.Count == 0, string.Join('\n', arrows));
    }

    [Fact]
    public void EveryKindOfInletOutletAndSignalIsRegistered()
    {
        static HashSet<Type> Kinds<TBase>() =>
            [
                .. typeof(Case)
                    .Assembly.GetTypes()
                    .Where(type => type is { IsAbstract: false, IsPublic: true } && type.IsSubclassOf(typeof(TBase))),
            ];
        Assert.Equal(Kinds<Boundary>(), [.. Boundary.InletKinds, .. Boundary.OutletKinds]);
        Assert.Equal(Kinds<Waveform>(), [.. Waveform.Forms, typeof(Constant), typeof(Tabulated), typeof(Ramp)]);
    }

    private static string Describe((IType From, IType To) use) => $"{use.From.FullName} uses {use.To.FullName}";
}
