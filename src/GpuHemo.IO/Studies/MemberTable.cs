using GpuHemo.Compilation;
using GpuHemo.IO.Documents;
using GpuHemo.IO.Schema;
using GpuHemo.Model;

namespace GpuHemo.IO.Studies;

/// <summary>Reads a table with a row for each member and a column for each parameter.</summary>
internal static class MemberTable
{
    public static List<double[]> Read(DocumentValue design, ResolvedParameter[] parameters, Reading reading)
    {
        Findings findings = reading.Findings;
        DocumentValue file = design["file"]!;
        string path = SourceFiles.Beside(file.Place, file.Text!);
        ILookup<string, ResolvedParameter> named = parameters.ToLookup(parameter => Column.Normalise(parameter.Name));
        var table = new Table(
            path,
            reading.Files.Read(path, file.Place, "design.file"),
            columns =>
                2 * columns.Count(column => named.Contains(column.Name))
                > Math.Min(parameters.Length, columns.Count(column => !IsLabel(column))),
            findings
        );
        int[] all = [.. Enumerable.Range(0, table.Columns.Count)],
            columns;
        if (table.HasHeader)
        {
            ILookup<string, int> byName = all.ToLookup(c => table.Columns[c].Name);
            columns = [.. parameters.Select(parameter => Find(table, [.. byName[Column.Normalise(parameter.Name)]], parameter, findings))];
            foreach (int c in all.Except(columns).Where(c => !IsLabel(table.Columns[c]) && !named.Contains(table.Columns[c].Name)))
            {
                string title = table.Columns[c].Title;
                if (table.Rows.All(row => row.Cells[c] is [] or [not (>= '0' and <= '9' or '-' or '+' or '.'), ..]))
                    findings.Note(table.HeaderPlace, $"the column {Wording.Quote(title)} holds no numbers, and is not used.");
                else
                    findings.Error(
                        table.HeaderPlace,
                        title,
                        $"no parameter has this column's name. {Wording.Suggest(title, parameters.Select(p => p.Name))}"
                    );
            }
        }
        else
        {
            // SALib saves its samples without a header.
            columns = [.. all.Where(c => !table.IsEmpty(c))];
            if (columns.Length != parameters.Length)
                findings.Error(
                    table.HeaderPlace,
                    "",
                    $"the table has {columns.Length} columns without names for {parameters.Length} parameters. Add a header row."
                );
            findings.Note(table.HeaderPlace, "the table has no header, so its columns are taken in the order of the parameters.");
        }
        int members = design.Integer("members") ?? table.Rows.Count;
        if (members > Math.Min(table.Rows.Count, Limits.Members))
            findings.Error(
                design["members"]?.Place ?? file.Place,
                "design.members",
                $"the table has {table.Rows.Count:N0} rows, and the limit is {Limits.Members:N0}. Ask for fewer members."
            );
        findings.ThrowIfAny();
        bool IsTotal(int c)
        {
            double[] values = [.. table.Rows.Select(row => Units.PlainNumber(row.Cells[c].Replace(',', '.')) ?? double.NaN)];
            return Math.Abs(values[..^1].Sum() - values[^1]) < 1e-3 * Math.Abs(values[^1]);
        }
        if (members == table.Rows.Count && members > 3 && columns.All(IsTotal))
            findings.Warn(
                table.Rows[^1].Place,
                "this row is the sum of those above it, and runs as a member. If it is a total, remove it."
            );
        string UnitOf(int p) => table.Columns[columns[p]].Unit is { Length: > 0 } unit ? unit : parameters[p].Own?.CommonUnit ?? "";
        // Rows that are not run still count towards the ranges that choose the mesh, so that the first rows give the same either way.
        bool IsSound(Row row) =>
            columns
                .Index()
                .All(c => Units.TryConvert(table.Quantity(row, c.Item, UnitOf(c.Index)), parameters[c.Index].Quantity, out _) is null);
        return
        [
            .. table
                .Rows.Where((row, index) => index < members || IsSound(row))
                .Select(row => columns.Select((c, p) => table.Number(row, c, UnitOf(p), parameters[p].Quantity, Bounds.Any)).ToArray()),
        ];
    }

    private static bool IsLabel(Column column) =>
        column.IsFreeText
        || column.Name
            is ""
                or "member"
                or "id"
                or "index"
                or "run"
                or "name"
                or "label"
                or "patient"
                or "subject"
                or "case"
                or "patient_id"
                or "subject_id"
                or "unnamed:_0";

    private static int Find(Table table, int[] candidates, ResolvedParameter parameter, Findings findings)
    {
        if (candidates.Length > 1)
            candidates = Array.FindAll(candidates, c => table.Columns[c].Title == parameter.Name) is [int exact] ? [exact] : candidates;
        string? fault = candidates is not [int only]
            ? $"the table has {(candidates.Length == 0 ? "no" : "more than one")} column for this parameter. Give it one."
            : Units.TryConvert($"1 {table.Columns[only].Unit}", parameter.Quantity, out _);
        if (fault is not null)
            findings.Error(table.HeaderPlace, parameter.Name, fault);
        return candidates.FirstOrDefault(-1);
    }
}
