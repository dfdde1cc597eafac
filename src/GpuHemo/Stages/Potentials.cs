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
        foreach ((int j, int options) in Places(problem).Index())
        {
            var place = Rescaling<T>.Of(bindings(Scope.Node, options).In(nameof(NodeOptions.Position)));
            foreach ((int axis, double coordinate) in model.Nodes[options].Position!.Index())
                potentials[j] -= share * field.Apply(gravity[axis]) * place.Apply(coordinate);
        }
        return potentials;
    }

    /// <summary>For each node, the entry of the case's nodes that gives its position. One without any takes the nearest along its links.</summary>
    private static int[] Places(Problem problem)
    {
        int[] places =
        [
            .. problem.Mesh.Nodes.Select(node =>
                node.Options >= 0 && problem.Case.Nodes[node.Options].Position is not null ? node.Options : -1
            ),
        ];
        while (places.Contains(-1))
        {
            int[] known = [.. places];
            foreach ((int from, int to) in problem.Mesh.LinkNodes)
                (places[from], places[to]) = (places[from] < 0 ? known[to] : places[from], places[to] < 0 ? known[from] : places[to]);
        }
        return places;
    }
}
