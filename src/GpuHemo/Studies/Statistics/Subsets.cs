using GpuHemo.Evaluation;
using GpuHemo.Model;

namespace GpuHemo.Studies.Statistics;

/// <summary>Parts of a study's members that get statistics of their own.</summary>
/// <param name="Group">Where a result keeps those statistics.</param>
/// <param name="Members">The members of each part.</param>
internal sealed record Subsets(string Group, int[][] Members)
{
    public const string Accepted = "accepted",
        OfAccepted = "accepted_statistics",
        Levels = "levels";

    public int[] Shape => Group == OfAccepted ? [] : [Members.Length];

    /// <summary>Those that a study asks for. The datasets that say which members they hold are added to <paramref name="datasets"/>.</summary>
    public static List<Subsets> Of(Study study, ResultLayout layout, IColumns columns, List<Dataset> datasets)
    {
        double[] Column(string path, int column = 0)
        {
            double[] values = new double[columns.Members];
            columns.Read(layout[path], column, 1, values);
            return values;
        }
        int[] all = [.. Enumerable.Range(0, columns.Members)];
        double[] accepted = study.Accept.Count > 0 ? Judge(study, Column) : [];
        int[] Passing(int[] members) => Array.FindAll(members, member => accepted[member] == 1);
        List<Subsets> subsets = [];
        if (accepted.Length > 0)
        {
            datasets.Add(new(Accepted, "1", [all.Length]) { Values = accepted, IsCount = true });
            subsets.Add(new(OfAccepted, [Passing(all)]));
        }
        if (study.GroupBy is not { } by)
            return subsets;
        double[] values = Column($"parameters/{study.Parameters[by].Name}");
        int[][] levels = [.. all.GroupBy(member => values[member]).OrderBy(level => level.Key).Select(level => level.ToArray())];
        Dataset Each(string name, string units, Func<int[], double> value) =>
            new($"{Levels}/{name}", units, [levels.Length]) { Values = [.. levels.Select(value)], IsCount = name != "value" };
        datasets.Add(Each("value", study.Parameters[by].Quantity.SiUnit, level => values[level[0]]));
        datasets.Add(Each("members", "1", level => level.Length));
        subsets.Add(new($"{Levels}/statistics", levels));
        if (accepted.Length == 0)
            return subsets;
        datasets.Add(Each(Accepted, "1", level => Passing(level).Length));
        return [.. subsets, new($"{Levels}/{OfAccepted}", [.. levels.Select(Passing)])];
    }

    /// <summary>Fills [statistic, part] from one value for each member.</summary>
    public void Summarise(ReadOnlySpan<double> column, Span<double> into)
    {
        double[] own = System.Buffers.ArrayPool<double>.Shared.Rent(column.Length);
        Span<double> found = stackalloc double[ColumnSummary.Names.Length];
        foreach ((int part, int[] members) in Members.Index())
        {
            for (int m = 0; m < members.Length; m++)
                own[m] = column[members[m]];
            ColumnSummary.Compute(own.AsSpan(0, members.Length), found);
            for (int s = 0; s < found.Length; s++)
                into[s * Members.Length + part] = found[s];
        }
        System.Buffers.ArrayPool<double>.Shared.Return(own);
    }

    /// <summary>1 for a member within all ranges. One that has failed, or for which a metric is undefined, is in none.</summary>
    private static double[] Judge(Study study, Func<string, int, double[]> column)
    {
        double[][] parameters = [.. study.Parameters.Select(parameter => column($"parameters/{parameter.Name}", 0))];
        double[] accepted = [.. column("status", 0).Select(status => status == (int)MemberStatus.Failed ? 0 : 1)],
            row = new double[parameters.Length];
        foreach (AcceptedRange range in study.Accept)
        {
            foreach ((int member, double value) in column(range.Metric.Path, range.Place).Index())
            {
                for (int p = 0; p < row.Length; p++)
                    row[p] = parameters[p][member];
                accepted[member] *= range.Low(row) <= value && value <= range.High(row) ? 1 : 0;
            }
        }
        return accepted;
    }
}
