using System.Globalization;
using System.Numerics;
using GpuHemo.Evaluation;
using GpuHemo.IO.Storage;
using GpuHemo.Model;

namespace GpuHemo.IO.Exports;

/// <summary>
/// Writes one member as a ParaView time series: a polyline for each vessel, in m, with the radius for the Tube filter.
/// Values are linear between a vessel's probes and constant beyond them; a vessel without a probe has NaN.
/// </summary>
internal sealed class VtkExport(ResultFile result, OutputFolder folder, int member)
{
    public void Write(CancellationToken cancel)
    {
        Case model = result.Input().Plan.Study.Case;
        if (model.Vessels.Count == 0)
            throw new InputException("the case has no vessels to draw. Export it with --format csv.");
        ILookup<string, (int Index, Probe Probe)> probes = model
            .Probes.Index()
            .OrderBy(p => p.Item.At)
            .ToLookup(p => p.Item.Vessel, p => (p.Index, p.Item));
        (int Vessel, double At, Vector3 Position)[][] lines =
        [
            .. new NetworkDrawing(model, _ => true).Lines.Select(
                (corners, v) => Points(v, corners, probes[model.Vessels[v].Name].Select(p => p.Probe.At))
            ),
        ];
        var points = lines.SelectMany(line => line).ToArray();
        // A study that kept no waveforms still has their medians.
        double[] Read(string name) => result.Has(name) ? result.Read(name, member, 1) : result.Read($"statistics/{name}/p50");
        double[] times = Read("time");
        if (double.IsNaN(times[0]))
            throw new InputException($"member {member} failed, so it has no waveforms. Choose another with --member.");
        double[][] waves = [.. ResultLayout.WaveNames.Select(wave => Read(wave.Name))];
        double[][] places =
        [
            .. Enumerable.Range(0, lines.Length).Select(v => probes[model.Vessels[v].Name].Select(p => p.Probe.At).ToArray()),
        ];
        int end = 0;
        string geometry = $"""
            <CellData>{Array("vessel", "Int32", Enumerable.Range(0, lines.Length))}</CellData>
            <Points>{Array(
                "position",
                "Float32",
                points.SelectMany(p => (float[])[p.Position.X, p.Position.Y, p.Position.Z]),
                components: 3
            )}</Points>
            <Lines>{Array("connectivity", "Int32", Enumerable.Range(0, points.Length))}{Array(
                "offsets",
                "Int32",
                lines.Select(line => end += line.Length)
            )}</Lines>
            """;
        folder.Write("network.pvd", writer =>
        {
            writer.WriteLine("""<VTKFile type="Collection" version="0.1"><Collection>""");
            foreach ((int k, double time) in times.Index())
                writer.WriteLine(FormattableString.Invariant($"""<DataSet timestep="{time}" file="{FrameName(k)}"/>"""));
            writer.WriteLine("</Collection></VTKFile>");
        });
        for (int k = 0; k < times.Length; k++)
        {
            cancel.ThrowIfCancellationRequested();
            double[][] values =
            [
                .. waves.Select(wave =>
                    points
                        .Select(p =>
                            places[p.Vessel].Length == 0
                                ? double.NaN
                                : Numerics.Interpolation.Linear(
                                    places[p.Vessel],
                                    [.. probes[model.Vessels[p.Vessel].Name].Select(probe => wave[probe.Index * times.Length + k])],
                                    p.At
                                )
                        )
                        .ToArray()
                ),
            ];
            IEnumerable<float> radii = points.Select(
                (p, i) => (float)(double.IsNaN(values[2][i]) ? model.Vessels[p.Vessel].Radius.At(p.At) : Math.Sqrt(values[2][i] / Math.PI))
            );
            string fields = string.Concat(
                ResultLayout.WaveNames.Select((wave, q) => Array(wave.Name, "Float32", values[q].Select(value => (float)value)))
            );
            folder.Write(FrameName(k), writer => writer.WriteLine(
                    $"""
                    <VTKFile type="PolyData" version="0.1" byte_order="LittleEndian"><PolyData><Piece NumberOfPoints="{points.Length}" NumberOfLines="{lines.Length}">
                    <PointData Scalars="pressure">{fields}{Array("radius", "Float32", radii)}</PointData>
                    {geometry}
                    </Piece></PolyData></VTKFile>
                    """
                ));
        }
    }

    private static string FrameName(int sample) => $"network_{sample.ToString("D5", CultureInfo.InvariantCulture)}.vtp";

    /// <summary>A vessel's corners and probes, in order along it.</summary>
    private static (int, double, Vector3)[] Points(int vessel, Vector3[] corners, IEnumerable<double> probes)
    {
        double[] reach = new double[corners.Length];
        for (int i = 1; i < corners.Length; i++)
            reach[i] = reach[i - 1] + Math.Max(1e-12, Vector3.Distance(corners[i - 1], corners[i]));
        double[] at = [.. reach.Select(distance => distance / Math.Max(1e-12, reach[^1]))];
        float Axis(int axis, double place) =>
            (float)Numerics.Interpolation.Linear(at, [.. corners.Select(corner => (double)corner[axis])], place);
        return [.. at.Union(probes).Order().Select(place => (vessel, place, new Vector3(Axis(0, place), Axis(1, place), Axis(2, place))))];
    }

    /// <summary>Base64 with a length in front; VTK's text form cannot hold NaN.</summary>
    private static string Array<T>(string name, string type, IEnumerable<T> values, int components = 1)
        where T : unmanaged
    {
        ReadOnlySpan<byte> bytes = System.Runtime.InteropServices.MemoryMarshal.AsBytes<T>(values.ToArray());
        string data = Convert.ToBase64String([.. BitConverter.GetBytes(bytes.Length), .. bytes]);
        return $"""<DataArray Name="{name}" type="{type}" NumberOfComponents="{components}" format="binary">{data}</DataArray>""";
    }
}
