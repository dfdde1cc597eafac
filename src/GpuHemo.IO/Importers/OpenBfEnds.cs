using GpuHemo.IO.Documents;

namespace GpuHemo.IO.Importers;

/// <summary>Squares an openBF file's outlets, which belong to vessels, with its node numbers, which decide where the network ends.</summary>
internal static class OpenBfEnds
{
    /// <summary>The vessels, with a node of its own for each outlet that shares one.</summary>
    public static DocumentValue[] Separate(DocumentValue[] vessels, bool isV2, Findings findings)
    {
        ILookup<string, DocumentValue> starting = vessels.ToLookup(v => v.Word("sn")!),
            ending = vessels.ToLookup(v => v.Word("tn")!);
        DocumentValue Check(DocumentValue vessel)
        {
            (string node, string label) = (vessel.Word("tn")!, vessel.Word("label")!);
            DocumentValue[] open = [.. ending[node].Where(other => !HasOutlet(other))];
            if (starting[node].FirstOrDefault() is { } next)
            {
                if (HasOutlet(vessel))
                    findings.Warn(
                        vessel.Place,
                        $"{label} has an outlet, but {next.Word("label")} starts at its end, node {node}. The two are joined and the outlet is not used"
                            + $"{(isV2 ? "" : "; openBF 1 would apply it and leave them unjoined")}. Remove the outlet, or change tn."
                    );
                return vessel;
            }
            if (!HasOutlet(vessel) && open.Length > 1)
            {
                if (ReferenceEquals(vessel, open[0]))
                    findings.Note(
                        vessel.Place,
                        $"{string.Join(" and ", open.Select(other => other.Word("label")))} end at node {node} without outlets. They are joined there, which openBF would not do."
                    );
                return vessel;
            }
            if (!HasOutlet(vessel) && isV2)
                findings.Warn(
                    vessel.Place,
                    $"{label} ends the network and has no outlet keys, so it absorbs waves and has almost no resistance. Give it R1, R2 and Cc, or Rt."
                );
            return ending[node].Count() > 1 ? vessel.With(["tn"], DocumentValue.Of(vessel.Place, $"{node}_{label}")) : vessel;
        }
        return [.. vessels.Select(Check)];
    }

    private static bool HasOutlet(DocumentValue vessel) =>
        vessel.Word("outlet") is not (null or "0" or "none")
        || vessel["Rt"] is not null
        || ((string[])["R1", "R2", "Cc"]).Any(key => vessel[key] is { } value && Units.PlainNumber(value.Text) != 0);
}
