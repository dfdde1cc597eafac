using GpuHemo.Cli.Terminal;
using GpuHemo.IO;
using GpuHemo.IO.Exports;
using GpuHemo.IO.Storage;

namespace GpuHemo.Cli.Commands;

internal sealed class ExportCommand : Verb
{
    private readonly Shell shell;
    private readonly Argument<string> file;
    private readonly Option<string> format,
        units,
        output;
    private readonly Option<int?> member;
    private readonly Option<bool> force;

    public ExportCommand(Shell shell)
        : base(
            "export",
            "Write a result as CSV tables, as a time series for ParaView, or for Octave.",
            "export study.h5 --format csv -o tables"
        )
    {
        this.shell = shell;
        file = Takes<string>("OUT.h5", "A result.");
        format = Offers<string>(
                "--format",
                "csv|vtk|octave",
                "Tidy tables, network.pvd with its frames, or result.h5 for load.",
                required: true
            )
            .AcceptOnlyFromAmong("csv", "vtk", "octave");
        output = OffersOutput("FOLDER", "Where the files go.", required: true);
        member = Offers<int?>("--member", "K", "Only this member, counting from 0. Default: all for csv, the first for vtk.");
        units = Offers<string>("--units", "si|clinical", "For csv: SI, which is the default, or mmHg, ml/s, cm2 and the like.")
            .AcceptOnlyFromAmong("si", "clinical");
        force = OffersForce();
    }

    protected override int Execute(ParseResult parsed)
    {
        using var result = ResultFile.OpenVerified(parsed.GetRequiredValue(file));
        int? chosen = parsed.GetValue(member);
        if (chosen < 0 || chosen >= result.Members)
            throw new InputException($"--member: there is no member {chosen}. Choose from 0 to {result.Members - 1}.");
        bool clinical = parsed.GetValue(units) == "clinical";
        if (clinical && parsed.GetValue(format) != "csv")
            throw new InputException("--units: only CSV can be written in clinical units. Leave it out, or use --format csv.");
        var folder = new OutputFolder(parsed.GetRequiredValue(output), parsed.GetValue(force));
        if (parsed.GetValue(format) == "octave")
        {
            if (chosen is not null)
                throw new InputException("--member: the format octave copies the whole result. Leave it out, or use --format csv.");
            OctaveExport.Write(result, folder);
            shell.Say($"wrote result.h5 to {parsed.GetValue(output)}");
            return ExitStatus.Done;
        }
        bool csv = parsed.GetValue(format) == "csv";
        if (!result.Has("time"))
            shell.Say($"note: the study kept no waveforms, so {(csv ? "only their bands are" : "their median is")} written.");
        else if (
            csv
            && chosen is null
            && result.Has("pressure")
            && result.Shape("pressure").Aggregate(1.0, (a, b) => a * b) is > 5e6 and var rows
        )
            shell.Say($"note: waveforms.csv will have {rows:N0} rows; --member writes one member's.");
        if (csv)
            new CsvExport(result, folder, chosen, clinical).Write(shell.Cancel);
        else
            new VtkExport(result, folder, chosen ?? 0).Write(shell.Cancel);
        shell.Say($"wrote {folder.Written:N0} files to {parsed.GetValue(output)}");
        return ExitStatus.Done;
    }
}
