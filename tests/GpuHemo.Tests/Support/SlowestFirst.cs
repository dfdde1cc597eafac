using Xunit.Abstractions;

[assembly: TestCollectionOrderer("GpuHemo.Tests.Support.SlowestFirst", "GpuHemo.Tests")]

namespace GpuHemo.Tests.Support;

/// <summary>The tests of a class run one after another, so a long class that starts late would leave the other cores idle.</summary>
public sealed class SlowestFirst : ITestCollectionOrderer
{
    private static readonly string[] Slow =
    [
        "DeviceTests",
        "CudaTests",
        "VerifyTests",
        "PackageTests",
        "ErrorEstimateTests",
        "ManualTests",
        "PythonTests",
    ];

    public IEnumerable<ITestCollection> OrderTestCollections(IEnumerable<ITestCollection> testCollections) =>
        testCollections.OrderBy(collection =>
            (uint)Array.FindIndex(Slow, name => collection.DisplayName.EndsWith(name, StringComparison.Ordinal))
        );
}
