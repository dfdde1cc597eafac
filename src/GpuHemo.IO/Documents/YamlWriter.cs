using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace GpuHemo.IO.Documents;

/// <summary>Writes nodes as YAML that people can read: a line for each top-level key, vessel, inlet and outlet.</summary>
internal static class YamlWriter
{
    public static string Write(DocumentValue root, IEnumerable<string> comments)
    {
        using var text = new StringWriter { NewLine = "\n" };
        foreach (string comment in comments)
            text.WriteLine($"# {comment.ReplaceLineEndings(" ")}");
        var emitter = new Emitter(text, new EmitterSettings().WithBestWidth(160).WithIndentedSequences().WithNewLine("\n"));
        emitter.Emit(new StreamStart());
        emitter.Emit(new DocumentStart());
        Emit(emitter, root, 0);
        emitter.Emit(new DocumentEnd(isImplicit: true));
        emitter.Emit(new StreamEnd());
        return text.ToString();
    }

    private static void Emit(Emitter emitter, DocumentValue node, int depth)
    {
        if (node.Fields is not null)
        {
            emitter.Emit(new MappingStart(default, default, isImplicit: true, depth == 0 ? MappingStyle.Block : MappingStyle.Flow));
            foreach ((string key, DocumentValue value) in node.Fields)
            {
                emitter.Emit(new Scalar(key));
                Emit(emitter, value, depth + 1);
            }
            emitter.Emit(new MappingEnd());
        }
        else if (node.Items is not null)
        {
            emitter.Emit(new SequenceStart(default, default, isImplicit: true, depth == 1 ? SequenceStyle.Block : SequenceStyle.Flow));
            node.Items.ForEach(item => Emit(emitter, item, depth + 1));
            emitter.Emit(new SequenceEnd());
        }
        else
        {
            emitter.Emit(new Scalar(node.Text!));
        }
    }
}
