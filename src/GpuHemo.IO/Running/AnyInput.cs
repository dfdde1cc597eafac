using GpuHemo.IO.Cases;
using GpuHemo.IO.Storage;

namespace GpuHemo.IO.Running;

internal static class AnyInput
{
    /// <summary>Loads a case, a study, a fit or another solver's model; or the input that a result or a submitted job carries.</summary>
    public static Input Load(string path, IReadOnlyList<string> overrides)
    {
        if (path.EndsWith(FrozenInput.Extension, StringComparison.Ordinal))
            return FrozenInput.Load(path, overrides);
        if (!ResultFile.IsHdf5(path))
            return Input.Load(path, overrides);
        using var result = new ResultFile(path);
        result.Verify(dataset => dataset.StartsWith("input/", StringComparison.Ordinal));
        return result.Input(overrides);
    }
}
