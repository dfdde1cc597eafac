using GpuHemo.Evaluation;
using GpuHemo.Model;
using PureHDF;
using PureHDF.Selections;

namespace GpuHemo.Cli;

/// <summary>
/// Most of a short run is the runtime compiling generic code, which cannot be compiled ahead of time. While the input is read, a
/// second core runs a tiny case in memory, so that the solver and the writer are compiled by the time that they are needed.
/// </summary>
internal static class WarmUp
{
    public static void Start(string file)
    {
        if (Environment.ProcessorCount > 1)
            new Thread(() => Run(LooksLikeStudy(file))) { IsBackground = true }.Start();
    }

    /// <summary>A wrong guess costs only time. A pipe has no length, and is left for the reader.</summary>
    public static bool LooksLikeStudy(string file)
    {
        try
        {
            return new FileInfo(file) is { Exists: true, Length: > 0 and < 100_000 }
                && File.ReadAllText(file).Contains("design:", StringComparison.Ordinal);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or ArgumentException)
        {
            return false;
        }
    }

    /// <summary>Solves a fork, on vectors for a study, and returns its row of results as read back from HDF5.</summary>
    public static double[] Run(bool study)
    {
        var wall = new Wall
        {
            YoungModulus = 4e5,
            Thickness = AxialProfile.AdanThickness,
            ReferencePressure = 1e4,
        };
        Vessel Branch(string from, string to) => new(to, from, to, 0.1, new(5.1e-3, 5e-3)) { Wall = wall };
        Windkessel Bed(string node) => new(node, 1e-9) { R1 = 1e8, R2 = 2e9 };
        Case fork = new Case
        {
            Vessels = [Branch("heart", "fork"), Branch("fork", "left"), Branch("fork", "right")],
            Inlets = [new Inflow("heart", new Tabulated([0, 0.2, 1], [0, 2e-5, 0], period: 1))],
            Outlets = [Bed("left"), Bed("right")],
            Pairs = [new("pair", "fork", "left")],
        }.WithProbes();
        var options = new EvaluatorOptions
        {
            Device = "cpu",
            Threads = 1,
            Cycles = 2,
        };
        using var evaluator = new Evaluator(
            Evaluator.Compile(fork, study ? [Parameter.Scale("x", "blood.viscosity").Resolve(fork)] : [], _ => null, options),
            options
        );
        return RoundTrip(evaluator.Evaluate([study ? [1] : []]).Row(0).ToArray());
    }

    /// <summary>It uses each kind of dataset that a result has.</summary>
    private static double[] RoundTrip(double[] row)
    {
        using var memory = new MemoryStream();
        var scale = new H5Dataset((int[])[0]);
        var streamed = new H5Dataset<Memory<double>>(fileDims: [(ulong)row.Length])
        {
            Attributes =
            {
                ["units"] = "1",
                ["axes"] = (H5ObjectReference[][])
                    [
                        [scale],
                    ],
            },
        };
        var file = new H5File
        {
            ["counts"] = scale,
            ["row"] = streamed,
            ["whole"] = row,
            ["sums"] = (uint[])[0],
            ["names"] = (string[])["fork"],
            Attributes = { ["format"] = 1 },
        };
        using (H5NativeWriter writer = file.BeginWrite(memory, new H5WriteOptions(PreferCompactDatasetLayout: false)))
            writer.Write(streamed, row.AsMemory(), fileSelection: new HyperslabSelection(0, (ulong)row.Length));
        using var written = H5File.Open(new MemoryStream(memory.ToArray()));
        written.Attribute("format").Read<int>();
        written.Dataset("counts").Read<int[]>();
        written.Dataset("names").Read<string[]>();
        return written.Dataset("row").Read<double[]>();
    }
}
