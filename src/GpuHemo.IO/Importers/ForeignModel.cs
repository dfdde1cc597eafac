using GpuHemo.IO.Schema;

namespace GpuHemo.IO.Importers;

/// <summary>Tells the formats apart by their content.</summary>
internal static class ForeignModel
{
    /// <summary>A file as one of our documents, and the solver that it was written for, if that is another.</summary>
    public static (Node Document, string? Solver) Read(string path, Place? namedAt, Reading reading)
    {
        const string Sv = "svOneDSolver";
        string text = reading.Files.Read(path, namedAt, "case");
        if (SvDeck.IsCards(text))
            return (new SvImporter(new(path, 1), SvDeck.FromCards(path, text, reading), reading.Findings).Convert(), Sv);
        Node document = YamlParser.Parse(path, text, reading.Findings);
        return SvDeck.IsJson(document)
                ? (new SvImporter(document.Place, SvDeck.FromJson(document, reading.Findings), reading.Findings).Convert(), Sv)
            : OpenBfImporter.Recognises(document) ? (new OpenBfImporter(document, reading).Convert(), "openBF")
            : (document, null);
    }
}
