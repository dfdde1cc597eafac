using GpuHemo.IO.Storage;

namespace GpuHemo.Tests.Support;

/// <summary>Comparisons that fail on NaN.</summary>
internal static class Expect
{
    public static void Near(double expected, double actual, double share) => Within(expected, actual, share * Math.Abs(expected));

    public static void Within(double expected, double actual, double tolerance) =>
        Assert.True(Math.Abs(actual - expected) <= tolerance, $"{actual:G8} is not within {tolerance:G3} of {expected:G8}.");

    public static void Within(double[] expected, double[] actual, double tolerance)
    {
        Assert.NotEmpty(expected);
        Assert.Equal(expected.Length, actual.Length);
        Within(0, expected.Zip(actual, (a, b) => Math.Abs(a - b)).Aggregate(Math.Max), tolerance);
    }

    public static void Met(IEnumerable<Check> checks)
    {
        Check[] all = [.. checks];
        Assert.NotEmpty(all);
        Assert.All(all, check => Assert.True(check.Passes, check.ToString()));
    }

    /// <summary>Two results hold the same numeric datasets, bit for bit.</summary>
    public static void SameResults(string expected, string actual)
    {
        using ResultFile first = new(expected),
            second = new(actual);
        Assert.Equal(Datasets(expected), Datasets(actual));
        Assert.All(Datasets(expected), path =>
            Assert.Equal(
                Array.ConvertAll(first.Read(path), BitConverter.DoubleToInt64Bits),
                Array.ConvertAll(second.Read(path), BitConverter.DoubleToInt64Bits)
            )
        );
    }

    /// <summary>The paths of a result's numeric datasets, less those that record its input files.</summary>
    public static string[] Datasets(string result)
    {
        using var file = PureHDF.H5File.OpenRead(result);
        static IEnumerable<string> Below(PureHDF.IH5Group group, string path) =>
            group
                .Children()
                .SelectMany(child =>
                    child switch
                    {
                        PureHDF.IH5Group inner => Below(inner, $"{path}{child.Name}/"),
                        PureHDF.IH5Dataset { Type.Class: PureHDF.H5DataTypeClass.FixedPoint or PureHDF.H5DataTypeClass.FloatingPoint } =>
                        [
                            path + child.Name,
                        ],
                        _ => [],
                    }
                );
        return
        [
            .. Below(file, "").Where(path => path.Split('/')[0] is not (ResultFile.Checksums or "input")).Order(StringComparer.Ordinal),
        ];
    }
}
