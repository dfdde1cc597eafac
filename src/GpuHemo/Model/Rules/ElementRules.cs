namespace GpuHemo.Model;

/// <summary>The rules for compartments, links and the circulation as a whole.</summary>
internal static class ElementRules
{
    public static IEnumerable<(string Key, string Message)> Faults(Case model)
    {
        (double? rate, double? volume) = (model.Circulation.HeartRate, model.Circulation.BloodVolume);
        (bool closed, bool transient) = (model.Boundaries.Count == 0, model.Solver.Duration is not null);
        if (rate is null && model.Compartments.FirstOrDefault(compartment => compartment.Chamber is not null) is { } chamber)
            yield return ($"{chamber.Path}.chamber", "there is no heart rate for it. Add circulation: {heart_rate: 60 bpm}.");
        if (rate is not null && !model.HasChambers)
            yield return (
                "circulation.heart_rate",
                "no compartment has a chamber to beat at it. Remove it; an inlet has a rate of its own."
            );
        if (volume is not null && !closed)
            yield return (
                "circulation.blood_volume",
                $"it is for a closed loop, and {model.Boundaries[0].Path} opens this one. Remove either."
            );
        if (closed && volume is null && model.HasChambers && !model.Compartments.Any(compartment => compartment.HasInitialState))
            yield return ("circulation", "the loop is closed, so only its volume sets its pressures. Add blood_volume, such as 5000 ml.");
        if (volume is not null && model.Vessels.FirstOrDefault(vessel => vessel.Initial is not null) is { } started)
            yield return ($"vessels.{started.Name}.initial", "circulation.blood_volume already fills the loop. Remove either.");
        foreach (Compartment compartment in model.Compartments)
        {
            string initial = $"{compartment.Path}.initial_{(compartment.InitialVolume is null ? "pressure" : "volume")}";
            if (compartment is { InitialVolume: not null, InitialPressure: not null })
                yield return (initial, "initial_pressure says the same thing. Keep one.");
            else if (compartment.HasInitialState && volume is not null)
                yield return (initial, "circulation.blood_volume already fills the loop. Remove either.");
            else if (compartment.HasInitialState && !closed && !transient)
                yield return (initial, "a periodic or steady state does not depend on it. Remove it, or set solver.duration.");
            if (compartment.Chamber is { TwoHill: not null } both && (both.ContractionTime ?? both.RelaxationTime) is not null)
                yield return ($"{compartment.Path}.chamber", "two_hill has times of its own. Remove contraction_time and relaxation_time.");
        }
        foreach (Link link in model.Links)
        {
            if (link.Valve?.Fault is { } fault)
                yield return ($"{link.Path}.valve", fault);
            if (link.InitialFlow != 0 && (!transient || (link.Inertance == 0 && link.Valve?.Area is null)))
                yield return (
                    $"{link.Path}.initial_flow",
                    "it counts only with an inertance and a solver.duration. Add those, or remove it."
                );
        }
    }
}
