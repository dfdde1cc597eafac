using GpuHemo.Evaluation;
using GpuHemo.IO.Cases;
using GpuHemo.IO.Running;
using GpuHemo.Model;
using GpuHemo.Studies;
using GpuHemo.Studies.Designs;

namespace GpuHemo.IO;

/// <summary>A case or a study that has been read and checked, ready to run.</summary>
public sealed class Simulation
{
    private readonly Input input;

    internal Simulation(Input input) => this.input = input;

    /// <summary>The number of members; 1 for a case.</summary>
    public int Members => input.Plan.Study.Design.Members;

    /// <summary>The case, or a study's base case, as records that can be changed and given to an <see cref="Evaluator"/>.</summary>
    public Case Case => input.Plan.Study.Case;

    /// <summary>How the input was understood, and values in it that look like mistakes.</summary>
    public IReadOnlyList<string> Notes => [.. input.Notes, .. input.Warnings];

    /// <summary>Reads a case, a study, or a model of openBF or svOneDSolver.</summary>
    /// <param name="path">The file.</param>
    /// <param name="overrides">PATH=VALUE, as --set takes them; for example solver.method=muscl.</param>
    /// <exception cref="InputException">The input cannot be used.</exception>
    public static Simulation Load(string path, params string[] overrides) => new(Input.Load(path, overrides));

    /// <summary>
    /// An evaluator of this input's case and parameters, on the mesh that <see cref="Run"/> would use. The caller gives it rows of
    /// parameters in place of the study's design, and disposes of it.
    /// </summary>
    /// <exception cref="InputException">The device does not exist.</exception>
    public Evaluator CreateEvaluator(EvaluatorOptions? options = null)
    {
        (Study study, options) = (input.Plan.Study, options ?? new());
        return input.Origins.Locate(() =>
            new Evaluator(Evaluator.Compile(study.Case, study.Parameters, p => study.Design.Range(p), options), options)
            {
                Derivation = (study.Design as DerivedDesign)?.Derivation,
            }
        );
    }

    /// <summary>
    /// Runs every member, writes the result and opens it. A run that was cancelled resumes from the members that it saved.
    /// </summary>
    /// <param name="output">The HDF5 file to write.</param>
    /// <param name="options">Where to run, and whether to replace the file.</param>
    /// <param name="progress">Told the number of members finished, from any thread.</param>
    /// <param name="cancellation">Stops the run with an <see cref="OperationCanceledException"/>.</param>
    /// <exception cref="InputException">The file exists, or the device does not.</exception>
    public Results Run(string output, RunOptions? options = null, IProgress<int>? progress = null, CancellationToken cancellation = default)
    {
        options ??= new RunOptions();
        ArgumentOutOfRangeException.ThrowIfLessThan(options.Threads, 1);
        new StudyRun(input, output)
        {
            Device = options.Device,
            Threads = options.Threads,
            Overwrite = options.Overwrite,
            Progress = (done, _) => progress?.Report(done),
        }.Run(cancellation);
        return Results.Open(output);
    }
}
