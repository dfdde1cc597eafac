using System.Globalization;
using GpuHemo.Compilation;
using GpuHemo.Fitting;
using GpuHemo.IO.Cases;
using GpuHemo.IO.Documents;
using GpuHemo.IO.Exports;
using GpuHemo.IO.Storage;

namespace GpuHemo.IO.Running;

/// <summary>Writes what a fit has found as inputs: the fitted case, and for a posterior its table, a study of that, and the study's case.</summary>
internal sealed class FittedFiles(Input input, string output)
{
    private static readonly string[] Endings = ["fitted.yaml", "posterior.csv", "posterior.yaml", "base.yaml"],
        ParameterKeys = ["name", "scale", "set", "each", "unit", "formula", "target"];

    public string[] Paths { get; } =
    [.. Endings.Take(input.Fit!.Posterior is null ? 1 : Endings.Length).Select(ending => Path.ChangeExtension(output, ending))];

    public void Write(FitResult result)
    {
        (Fit fit, DocumentValue source, DocumentValue model) = (input.Fit!, input.StudyDocument!, input.WholeCase());
        Coordinates coordinates = result.Misfit.Coordinates;
        double[] best = fit.Derivation?.Complete(coordinates.Values(result.Best)) ?? coordinates.Values(result.Best);
        DocumentValue Change(ResolvedParameter parameter, double value)
        {
            string how = parameter.IsScale ? "scale" : "set";
            DocumentValue? own = source
                .List("parameters")
                .FirstOrDefault(entry => entry.Word("name") == parameter.Name && entry.Flag("each") != true);
            string unit = parameter.Quantity.SiUnit == "1" ? "" : $" {parameter.Quantity.SiUnit}";
            return DocumentValue.Map(
                source.Place,
                ("name", parameter.Name),
                (how, own?[how] ?? (object)parameter.Targets.Select(target => target.Path)),
                ("value", Text(value) + unit)
            );
        }
        IEnumerable<DocumentValue> changes = input
            .Plan.Study.Parameters.Zip(best)
            .Where(each => each.First.Targets.Count > 0)
            .Select(each => Change(each.First, each.Second));
        string origin = Path.GetFileName(output);
        Save(
            Paths[0],
            model.With(["changes"], DocumentValue.Of(source.Place, model.List("changes").Concat(changes))),
            $"The best fit of {origin}: its case, with the fitted values under changes."
        );
        if (fit.Posterior is null)
            return;
        AtomicFile.WriteText(Paths[1], writer =>
        {
            writer.WriteLine(
                string.Join(
                    ',',
                    input.Plan.Study.Free.Select(parameter => CsvExport.Text($"{parameter.Name} [{parameter.Quantity.SiUnit}]"))
                )
            );
            foreach (double[] point in result.Sample)
                writer.WriteLine(string.Join(',', coordinates.Values(point).Select(Text)));
        });
        string folder = Path.GetDirectoryName(Path.GetFullPath(output))!;
        DocumentValue Moved(DocumentValue table) =>
            table.With(
                ["file"],
                DocumentValue.Of(table.Place, Path.GetRelativePath(folder, SourceFiles.Beside(table.Place, table.Word("file")!)))
            );
        DocumentValue study = DocumentValue.Map(
            source.Place,
            ("format", 1),
            ("case", Path.GetFileName(Paths[3])),
            ("design", DocumentValue.Map(source.Place, ("kind", "table"), ("file", Path.GetFileName(Paths[1])))),
            ("tables", source["tables"]?.Each.Select(Moved)),
            (
                "parameters",
                source
                    .List("parameters")
                    .Select(entry => entry with { Fields = new(entry.Fields!.Where(field => ParameterKeys.Contains(field.Key))) })
            )
        );
        Save(Paths[2], study, $"The posterior of {origin}. Change its case, or use --set, to predict with bands.");
        Save(Paths[3], model, $"The case of {origin} before the fit, to which the posterior's parameters apply.");
    }

    private static string Text(double value) => value.ToString("G10", CultureInfo.InvariantCulture);

    private static void Save(string path, DocumentValue document, string comment) =>
        AtomicFile.WriteText(path, writer => writer.Write(YamlWriter.Write(document, [comment])));
}
