using PureHDF.Filters;

namespace GpuHemo.IO.Storage;

/// <summary>
/// h5repack lists its shuffle filter on strings too, with no element size, and then skips it. PureHDF's own filter fails on those.
/// </summary>
internal sealed class OptionalShuffle : IH5Filter
{
    private readonly ShuffleFilter shuffle = new();

    public ushort FilterId => shuffle.FilterId;
    public string Name => shuffle.Name;

    public Memory<byte> Filter(FilterInfo info) => info.Parameters.Length == 0 ? info.Buffer : shuffle.Filter(info);

    public uint[] GetParameters(uint[] chunkDimensions, uint typeSize, Dictionary<string, object>? options) =>
        shuffle.GetParameters(chunkDimensions, typeSize, options);
}
