using GpuHemo.IO.Storage;
using PureHDF;

namespace GpuHemo.IO.Exports;

/// <summary>
/// Copies a result's datasets for Octave, whose load stops at the first string of variable length. A result keeps that kind, since
/// strings of fixed length crash netCDF before 4.9.1, and xarray with it.
/// </summary>
internal static class OctaveExport
{
    public static void Write(ResultFile result, OutputFolder folder)
    {
        var copy = new H5File();
        Copy(result, "/", copy);
        folder.WriteBytes("result.h5", stream =>
        {
            copy.Write(stream, new H5WriteOptions(PreferCompactDatasetLayout: false));
            ObjectHeaders.Amend(stream);
        });
    }

    private static void Copy(ResultFile result, string path, H5Group group)
    {
        foreach (string name in result.Children(path))
        {
            string child = $"{path.TrimEnd('/')}/{name}";
            if (child == $"/{ResultFile.Checksums}")
                continue;
            if (result.IsGroup(child))
            {
                Copy(result, child, (H5Group)(group[name] = new H5Group()));
                continue;
            }
            int[] shape = result.Shape(child);
            Array values = shape.Length == 0 ? result.Read(child) : result.ReadAsStored(child);
            if (values is string[] texts)
            {
                (byte[] bytes, H5OpaqueInfo type) = ObjectHeaders.FixedLength(texts);
                group[name] = new H5Dataset(bytes, opaqueInfo: type);
            }
            else
                group[name] = new H5Dataset(values, fileDims: [.. shape.DefaultIfEmpty(1).Select(length => (ulong)length)]);
        }
    }
}
