using System.Globalization;
using System.Text.RegularExpressions;

namespace GpuHemo.Tests.Output;

public sealed class ExportTests : Scratch
{
    [Fact]
    public void CsvIsTidyAndNamesCannotRunOrEscape()
    {
        string model = Samples.Fork + "probes: [{name: '=1+1', vessel: aorta}, {name: '../../up, out', vessel: left}]";
        string path = Run(
            Study(
                "kind: morris, trajectories: 2",
                Samples.Parameters.Replace("name: period", "name: '@period'", StringComparison.Ordinal),
                model
            )
        );
        Command("export", path, "--format", "csv", "-o", At("a/b/tables")).Succeeds();
        Assert.Equal(Directory.GetFiles(At("a/b/tables")), Directory.GetFiles(At("a"), "*", SearchOption.AllDirectories));
        Assert.All(Directory.GetFiles(At("a/b/tables")), file => Assert.DoesNotMatch(@"(?m)(^|,)""?[=@]", File.ReadAllText(file)));
        string[] lines = File.ReadAllLines(At("a/b/tables/waveforms.csv"));
        Assert.Equal(("member,probe,time [s],pressure [Pa],flow [m3/s],area [m2]", 1 + 6 * 2 * 200), (lines[0], lines.Length));
        Assert.StartsWith("5,\"../../up, out\",", lines[^1], StringComparison.Ordinal);
        using Results result = Results.Open(path);
        Expect.Near(
            result.Waveform("pressure", "../../up, out", 5)[^1],
            double.Parse(lines[^1].Split(',')[^3], CultureInfo.InvariantCulture),
            1e-8
        );
        Command("export", path, "--format", "csv", "-o", At("a/b/tables")).Exits(2).Says("--force");
    }

    [SkippableFact]
    public void VtkReadsTheTimeSeriesAtTheNodesPositions()
    {
        string python = Needs.Python("vtkmodules.vtkIOXML");
        string path = Run(
            Write(
                "case.yaml",
                Samples.Fork
                    + """
                    nodes: [{name: heart, position: [0, 0.12]}, {name: fork, position: [0, 0]}, {name: left_leg, position: [-5 cm, -7 cm, 1 cm]},
                      {name: right_leg, position: [4 cm, -7 cm]}]
                    """
            )
        );
        Command("export", path, "--format", "vtk", "-o", Folder).Succeeds();
        double[] read = Numbers(
            Tool.Run(
                python,
                [
                    "-c",
                    """
                    import xml.etree.ElementTree as tree
                    from vtkmodules.vtkIOXML import vtkXMLPolyDataReader
                    frames = tree.parse('network.pvd').findall('.//DataSet')
                    reader = vtkXMLPolyDataReader()
                    reader.SetFileName(frames[50].get('file'))
                    reader.Update()
                    data = reader.GetOutput()
                    print(len(frames), frames[50].get('timestep'), data.GetNumberOfLines(), *data.GetBounds(), data.GetPointData().GetArray('pressure').GetValue(1))
                    """,
                ],
                Folder
            )
        );
        using Results result = Results.Open(path);
        Expect.Within([200, 0.2, 3, -0.05, 0.04, -0.07, 0.12, 0, 0.01], read[..^1], 1e-6);
        Expect.Near(result.Waveform("pressure", "aorta")[50], read[^1], 1e-6);
    }

    /// <summary>The mean flow in the aorta is the inflow's, 20 ml/s.</summary>
    [SkippableFact]
    public void H5pyFindsTheShapesUnitsAndValues()
    {
        string python = Needs.Python("h5py");
        Run(Study("kind: sobol, samples: 16"));
        double[] read = Numbers(
            Tool.Run(
                python,
                [
                    "-c",
                    """
                    import h5py
                    f = h5py.File('out.h5')
                    text = lambda value: value.decode() if isinstance(value, bytes) else value
                    assert f.attrs['format_version'] == 1
                    assert list(f['probes/name'].asstr()) == ['aorta', 'left', 'right']
                    f.visititems(lambda name, item: None if isinstance(item, h5py.Group) or 'units' in item.attrs else 1 / 0)
                    for name, shape, units in [('time', (64, 200), 's'), ('pressure', (64, 3, 200), 'Pa'), ('flow', (64, 3, 200), 'm3/s'),
                            ('area', (64, 3, 200), 'm2'), ('status', (64,), '1'), ('cycles', (64,), '1'), ('parameters/period', (64,), 's'),
                            ('metrics/pulse_pressure', (64, 3), 'Pa'), ('sensitivity/pulse_pressure/total', (2, 3), '1')]:
                        assert (f[name].shape, text(f[name].attrs['units'])) == (shape, units), name
                    assert abs(f['pressure'][:].max(axis=2) / f['metrics/systolic_pressure'][:] - 1).max() < 1e-4
                    assert (text(f['input'].attrs['method']), text(f['input'].attrs['precision'])) == ('staggered', 'single')
                    print(f['flow'][63, 0].mean() * 1e6, 200 * f['time'][63, 1] / f['parameters/period'][63])
                    """,
                ],
                Folder
            )
        );
        Expect.Within([20, 1], read, 0.02);
    }

    [SkippableFact]
    public void ThePythonSnippetOfTheManualRuns()
    {
        string python = Needs.Python("h5py"),
            page = File.ReadAllText(Path.Combine(Tool.Checkout, "docs", "results.md"));
        using Results result = Results.Open(Run(Study("kind: random, members: 3"), "study.h5"));
        string printed = Tool.Run(python, ["-c", Regex.Match(page, "(?s)```python\n(.*?)```").Groups[1].Value], Folder).Succeeds().Output;
        Assert.Contains(
            FormattableString.Invariant($"aorta: {result.Metric("systolic_pressure", "aorta").Average() / MmHg:F1} mmHg"),
            printed,
            StringComparison.Ordinal
        );
    }

    private static double[] Numbers(Ending ending) =>
        [.. ending.Succeeds().Output.Split(' ').Select(word => double.Parse(word, CultureInfo.InvariantCulture))];
}
