using GpuHemo.Compilation;
using GpuHemo.Kernels.Lanes;
using GpuHemo.Model;

namespace GpuHemo.Stages;

/// <summary>
/// Gravity's potential gz at each node, in m²/s². It belongs to nodes and not to vessels, so that it sums to zero round every loop.
/// </summary>
internal static class Potentials
{
    /// <summary>Empty without gravity.</summary>
    public static T[] Of<T>(Problem problem, Func<Scope, int, Binding<T>> bindings, Workspace workspace)
        where T : unmanaged, IHostLane<T>
    {
        Case model = problem.Case;
        if (model.Gravity is not { } gravity)
            return [];
        Binding<T> values = bindings(Scope.Case, 0);
        var field = Rescaling<T>.Of(values.In(nameof(Case.Gravity)));
        T share = LaneMath.Turn(values.Of(model.Tilt, Math.PI / 2, nameof(Case.Tilt)) / Math.Tau).Imaginary;
        T[] potentials = workspace.Take<T>(problem.Mesh.Nodes.Length);
        for (int j = 0; j < potentials.Length; j++)
        {
            int options = problem.Mesh.Nodes[j].Options;
            var place = Rescaling<T>.Of(bindings(Scope.Node, options).In(nameof(NodeOptions.Position)));
            foreach ((int axis, double coordinate) in model.Nodes[options].Position!.Index())
                potentials[j] -= share * field.Apply(gravity[axis]) * place.Apply(coordinate);
        }
        return potentials;
    }
}
