using System.Text.RegularExpressions;
using GpuHemo.IO.Documents;
using GpuHemo.IO.Schema;
using GpuHemo.Model;

namespace GpuHemo.IO.Importers;

/// <summary>Tells the formats apart by their content.</summary>
internal static partial class ForeignModel
{
    /// <summary>A file as one of our documents. If it was written for another solver, the reading takes that one's dialect.</summary>
    public static DocumentValue Read(string path, Place? namedAt, Reading reading)
    {
        string text = reading.Files.Read(path, namedAt, "case");
        if (SvDeck.IsCards(text))
            return FromSv(new(path, 1), SvDeck.FromCards(path, text, reading), reading);
        if (text.AsSpan().TrimStart() is ['<', not '<', ..])
            throw Unread(path, "XML");
        if (IniSection().IsMatch(text))
            throw Unread(path, "an INI file");
        if (IsTable(text))
            throw Unread(path, "a table", " To use a table of vessels, name it under vessels: in a case.");
        DocumentValue document = YamlParser.Parse(path, text, reading.Findings);
        if (SvDeck.IsJson(document))
            return FromSv(document.Place, SvDeck.FromJson(document, reading.Findings), reading);
        if (OpenBfImporter.Recognises(document))
        {
            reading.Dialect = Dialect.OpenBf;
            return new OpenBfImporter(document, reading).Convert();
        }
        if (document["format"] is null && (document["simulation_parameters"] ?? document["boundary_conditions"]) is not null)
            throw Unread(path, "a model for svZeroDSolver, which has no 1D vessels");
        string[] ours = [.. CaseSchema.Case.Keys.Concat(StudySchema.Study.Keys).Select(key => key.Name).Where(name => name != "name")];
        return document.Fields?.Keys.Any(key => Wording.Near(key, ours) is not null) == true
            ? document
            : throw Unread(path, "in a format that is not known");
    }

    private static DocumentValue FromSv(Place place, List<Card> cards, Reading reading)
    {
        reading.Dialect = Dialect.SvOneD;
        return new SvImporter(place, new(cards, reading.Findings), reading.Findings).Convert();
    }

    /// <summary>Rows of several cells, and no key.</summary>
    private static bool IsTable(string text) =>
        !text.Contains(':')
        && TableLines.Rows(text).Where(row => !TableLines.IsComment(row.Text)).Take(50).ToArray() is { Length: > 1 } rows
        && rows.All(row => row.Text.AsSpan().IndexOfAny(",;\t") > 0);

    private static InputException Unread(string path, string what, string advice = "") =>
        Findings.Fatal(
            new(path, 1),
            $"this file is {what}. GpuHemo reads its own cases and studies, and models of openBF and svOneDSolver.{advice}"
        );

    [GeneratedRegex(@"\A(?:[ \t]*(?:[#;].*)?\n)*\[[^\]\n]+\][ \t]*\n")]
    private static partial Regex IniSection();
}
