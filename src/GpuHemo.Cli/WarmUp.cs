using GpuHemo.Evaluation;
using GpuHemo.Model;
using PureHDF;

namespace GpuHemo.Cli;

/// <summary>
/// Most of a short run is the runtime compiling generic code, which cannot be compiled ahead of time. While the input is read, a
/// second core runs a tiny case in memory, so that the solver and the writer are compiled by the time that they are needed.
/// </summary>
internal static class WarmUp
{
    public static void Start()
    {
        if (Environment.ProcessorCount > 1)
            new Thread(Run) { IsBackground = true }.Start();
    }

    /// <summary>Solves a fork, and writes and reads its results as HDF5.</summary>
    public static void Run()
    {
        var wall = new Wall
        {
            YoungModulus = 4e5,
            Thickness = AxialProfile.AdanThickness,
            ReferencePressure = 1e4,
        };
        Vessel Branch(string from, string to) => new(to, from, to, 0.1, new(5.1e-3, 5e-3)) { Wall = wall };
        Windkessel Bed(string node) => new(node, 1e-9) { R1 = 1e8, R2 = 2e9 };
        var fork = new Case
        {
            Vessels = [Branch("heart", "fork"), Branch("fork", "left"), Branch("fork", "right")],
            Inlets = [new Inflow("heart", new Tabulated([0, 0.2, 1], [0, 2e-5, 0], period: 1))],
            Outlets = [Bed("left"), Bed("right")],
            Pairs = [new("pair", "fork", "left")],
        };
        var options = new EvaluatorOptions
        {
            Device = "cpu",
            Threads = 1,
            Cycles = 2,
        };
        using var evaluator = new Evaluator(Evaluator.Compile(fork.WithProbes(), [], _ => null, options), options);
        double[] row = evaluator
            .Evaluate([
                [],
            ])
            .Row(0)
            .ToArray();

        using var memory = new MemoryStream();
        var streamed = new H5Dataset<Memory<double>>(fileDims: [(ulong)row.Length]) { Attributes = { ["units"] = "1" } };
        var file = new H5File
        {
            ["row"] = streamed,
            ["whole"] = row,
            ["counts"] = (int[])[0],
            ["sums"] = (uint[])[0],
            ["names"] = (string[])["fork"],
            Attributes = { ["format"] = 1 },
        };
        using (H5NativeWriter writer = file.BeginWrite(memory, new H5WriteOptions(PreferCompactDatasetLayout: false)))
            writer.Write(streamed, row.AsMemory());
        using var written = H5File.Open(new MemoryStream(memory.ToArray()));
        written.Attribute("format").Read<int>();
        written.Dataset("counts").Read<int[]>();
        written.Dataset("names").Read<string[]>();
        written.Dataset("row").Read<double[]>();
    }
}
