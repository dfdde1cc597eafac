using GpuHemo.Evaluation;
using GpuHemo.Model;

namespace GpuHemo.Fitting;

/// <summary>Solves members at points of the coordinates, and says how far each is from the observations.</summary>
internal sealed class Misfit(Fit fit, Coordinates coordinates, CancellationToken cancel)
{
    public Coordinates Coordinates => coordinates;

    /// <summary>What solves them. A fit changes it when it changes the mesh or the steps.</summary>
    public Evaluator? Evaluator { get; set; }

    /// <summary>One for each observation.</summary>
    public ErrorModel[] Errors { get; set; } = [.. fit.Observations.Select(ErrorModel.Presumed)];

    /// <summary>The members that have been solved, and those of them that failed or lacked a fitted metric.</summary>
    public int Solved { get; private set; }
    public int Failed { get; private set; }
    public string? FirstFailure { get; private set; }

    /// <summary>Solves one batch, and keeps what a function makes of each member. It is given null for one that has failed.</summary>
    public T[] Solve<T>(IReadOnlyList<double[]> points, Func<double[], Prediction?, T> keep)
    {
        var found = new T[points.Count];
        var comparison = new Comparison(fit.Observations, Evaluator!.Plan.Layout, Evaluator.Plan.Problem.Regime);
        void Compare(ResultBlock block)
        {
            for (int m = 0; m < block.Count; m++)
            {
                Prediction? prediction = block.Results[m].Status == MemberStatus.Failed ? null : comparison.Predict(block.Row(m));
                string? failure = prediction is null ? block.Results[m].Message : Undefined(prediction);
                (Solved, Failed, FirstFailure) = (Solved + 1, Failed + (failure is null ? 0 : 1), FirstFailure ?? failure);
                found[block.First + m] = keep(points[block.First + m], failure is null ? prediction : null);
            }
        }
        if (points.Count > 0)
            Evaluator.Call(points.Count, member => coordinates.Values(points[member]), Compare, cancel);
        return found;
    }

    /// <summary>χ² with the prior's penalty, which is −2 times the logarithm of the posterior. It is infinite where a member fails.</summary>
    public double[] Costs(IReadOnlyList<double[]> points) => Solve(points, (point, prediction) => Cost(point, Residuals(prediction)));

    public double Cost(double[] point, double[]? residuals) =>
        residuals is null ? double.PositiveInfinity : residuals.Sum(residual => residual * residual) + coordinates.Penalty(point);

    /// <summary>Those of all fitted values, each weighted so that their squares add up to χ².</summary>
    public double[]? Residuals(Prediction? prediction) =>
        prediction is null
            ? null
            :
            [
                .. from each in fit.Observations.Index()
                where each.Item.IsFitted
                let weight = Math.Sqrt(Errors[each.Index].Independent / each.Item.Values.Length) / Errors[each.Index].Sd
                from pair in prediction.Values[each.Index].Zip(each.Item.Values)
                select weight * (pair.First - pair.Second),
            ];

    private string? Undefined(Prediction prediction) =>
        fit
            .Observations.Where((observation, o) => observation.IsFitted && !prediction.Values[o].All(double.IsFinite))
            .Select(observation => $"its {observation.Name} is undefined.")
            .FirstOrDefault();
}
