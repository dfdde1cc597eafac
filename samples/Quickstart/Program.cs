using GpuHemo.IO;

const double MmHg = 133.322;
using var stop = new CancellationTokenSource(TimeSpan.FromMinutes(10));
var options = new RunOptions { Overwrite = true };

// A network built in code, in SI.
Simulation carotid = new NetworkBuilder("carotid")
    .AddVessel("carotid", "heart", "head", length: 0.126, startRadius: 3e-3, endRadius: 3e-3, youngModulus: 700e3, thickness: 0.3e-3)
    .AddInflow("heart", [(0, 4e-6), (0.1, 14e-6), (0.4, 4e-6), (1, 4e-6)])
    .AddWindkessel("head", r1: 2.5e8, c: 1.8e-10, r2: 1.9e9)
    .Build("wall.reference_pressure=80mmHg");
using (Results one = carotid.Run("carotid.h5", options, cancellation: stop.Token))
    Console.WriteLine($"mean pressure: {one.Waveform("pressure", "carotid").Average() / MmHg:F0} mmHg");

// Studies named on the command line, with progress.
foreach (string file in args)
{
    Simulation study = Simulation.Load(file);
    var progress = new Progress<int>(done => Console.Error.Write($"\r{done} of {study.Members}"));
    using Results many = study.Run(Path.ChangeExtension(file, ".h5"), options, progress, stop.Token);
    double[] systolic = many.Metric("systolic_pressure", many.Probes[0]);
    Console.WriteLine($"{many.Members} members, systolic {systolic.Min() / MmHg:F0} to {systolic.Max() / MmHg:F0} mmHg");
}
