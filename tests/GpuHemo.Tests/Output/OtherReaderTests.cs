namespace GpuHemo.Tests.Output;

/// <summary>Results in the real xarray, Octave and h5repack.</summary>
public sealed class OtherReaderTests : Scratch
{
    private const string Model = """
        probes: [{name: root, vessel: aorta}, {name: Fußarterie, vessel: left}]
        pairs: [{name: along, from: root, to: Fußarterie}]
        snapshots: [{vessel: aorta, times: [0.1, 0.5]}]
        """;

    [SkippableTheory, InlineData("h5netcdf"), InlineData("netCDF4")]
    public void XarrayFindsNamedAxesInEveryGroup(string engine)
    {
        string python = Needs.Python($"xarray, h5py, {engine}");
        Sobol();
        Run(At("case.yaml"), "spectral.h5", "--method", "spectral");
        Run(At("study.yaml"), "shard.h5", "--shard", "1/2");
        Fit();
        string script = $$"""
            import h5py, xarray
            def load(file, group='/'):
                return xarray.load_dataset(file, engine='{{engine}}'.lower(), group=group)
            for file in 'out.h5', 'spectral.h5', 'shard.h5', 'fit.h5':
                groups = []
                with h5py.File(file) as f:
                    f.visititems(lambda name, item: groups.append(name) if isinstance(item, h5py.Group) else None)
                for group in groups:
                    assert not any('phony' in axis for axis in load(file, group).dims), (file, group)
            waves = load('out.h5')
            assert waves.pressure.dims == ('member', 'probe', 'sample')
            assert load('out.h5', 'sensitivity/pulse_pressure').total.dims == ('parameter', 'probe')
            assert list(waves.parameter) == ['stiffness', 'period'] and load('shard.h5').member[0] == 32
            metrics = load('out.h5', 'metrics').assign_coords(probe=waves.probe)
            assert abs(metrics.mean_flow.sel(probe='Fußarterie') / waves.flow.sel(probe='Fußarterie').mean('sample') - 1).max() < 1e-4
            print(round(float(waves.flow.sel(probe='root').mean()) * 1e6))
            """;
        Assert.Equal("20", Tool.Run(python, ["-c", script], Folder, "PYTHONUTF8=1").Succeeds().Output.Trim());
    }

    [SkippableFact]
    public void OctaveLoadsTheWholeExportAndTheNumbersOfTheResultItself()
    {
        string octave = Needs.Program("octave-cli", "octave");
        Command("export", Sobol(), "--format", "octave", "-o", At("octave")).Succeeds();
        const string Script = """
            r = load('-hdf5', 'octave/result.h5');
            s = load('-hdf5', 'out.h5', 'time', 'pressure', 'metrics');
            assert(r.pressure, s.pressure); assert(r.metrics.mean_flow, s.metrics.mean_flow);
            assert(size(r.pressure), [200 2 64]); assert(size(r.sensitivity.pulse_pressure.total), [2 2]);
            printf('%s %s %.0f', strtrim(r.probes.name(2, :)), strtrim(r.pairs.name), mean(r.flow(:, 1, 64)) * 1e6);
            """;
        Ending ending = Tool.Run(octave, ["--no-gui", "--norc", "--eval", Script], Folder).Succeeds();
        Assert.Equal("Fußarterie along 20", ending.Output);
        Assert.DoesNotContain("HDF5", ending.Messages, StringComparison.Ordinal);
    }

    [SkippableFact]
    public void ACompressedCopyIsStillAWholeResult()
    {
        string h5repack = Needs.Program("h5repack");
        Tool.Run(h5repack, ["-f", "SHUF", "-f", "GZIP=4", Sobol(), At("small.h5")]).Succeeds();
        Expect.SameResults(At("out.h5"), At("small.h5"));
        Command("report", At("small.h5")).Succeeds();
        Expect.SameResults(At("out.h5"), Run(At("small.h5"), "again.h5"));
    }

    [SkippableFact]
    public void OctaveLoadsTheExportOfAFit()
    {
        string octave = Needs.Program("octave-cli", "octave");
        Sobol();
        Command("export", Fit(), "--format", "octave", "-o", At("octave")).Succeeds();
        const string Script = "r = load('-hdf5', 'octave/result.h5'); printf('%.0f', r.fit.flow.value * 10);";
        // The inflow of 20 ml/s is fitted to 24 ml/s.
        Assert.Equal("12", Tool.Run(octave, ["--no-gui", "--norc", "--eval", Script], Folder).Succeeds().Output);
    }

    private string Fit()
    {
        const string Text = """
            format: 1
            case: case.yaml
            parameters: [{name: flow, scale: inlets.*.flow, uniform: [0.5, 2]}]
            observations:
              - {probe: root, mean_flow: 24 ml/s, sd: 0.1 ml/s}
              - {probe: root, pressure: [[0, 1e4], [0.3, 1.2e4]], sd: 1e4 Pa, fit: false}
            """;
        Command("fit", Write("fit.yaml", Text), "-o", At("fit.h5")).Succeeds();
        return At("fit.h5");
    }

    private string Sobol() => Run(Study("kind: sobol, samples: 16", model: Samples.Fork + Model));
}
