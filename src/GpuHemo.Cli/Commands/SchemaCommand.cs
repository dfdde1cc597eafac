using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using GpuHemo.Cli.Terminal;
using GpuHemo.IO;
using GpuHemo.IO.Schema;

namespace GpuHemo.Cli.Commands;

internal sealed class SchemaCommand : Verb
{
    private static readonly JsonSerializerOptions Readable = new()
    {
        WriteIndented = true,
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };
    private readonly Shell shell;
    private readonly Argument<string?> kind;

    public SchemaCommand(Shell shell)
        : base("schema", "Print a JSON Schema, with which editors complete and check the files.", "schema case > case.schema.json")
    {
        this.shell = shell;
        kind = Takes<string?>("KIND", "case, study or fit; without it, one schema for all.", ArgumentArity.ZeroOrOne);
    }

    protected override int Execute(ParseResult parsed)
    {
        JsonObject schema = (
            parsed.GetValue(kind) switch
            {
                null => (ValueSchema)new EitherSchema(CaseSchema.Case, StudySchema.Study, FitSchema.Fit),
                "case" => CaseSchema.Case,
                "study" => StudySchema.Study,
                "fit" => FitSchema.Fit,
                var other => throw new InputException($"there is no schema '{other}'. Ask for case, study or fit."),
            }
        ).ToJsonSchema();
        schema.Insert(0, "$schema", "http://json-schema.org/draft-07/schema#");
        schema.Insert(1, "title", $"GpuHemo {parsed.GetValue(kind) ?? "case, study or fit"}");
        shell.Output.WriteLine(schema.ToJsonString(Readable));
        return ExitStatus.Done;
    }
}
