using GpuHemo.Studies.Designs;

namespace GpuHemo.Fitting;

/// <summary>The members of a fit's result. Their mesh is that of one row, since the ends of a wide prior would ask for far too fine a one.</summary>
internal sealed class FitDesign(double[][] rows, double[] typical) : IDesign
{
    public string Kind => "fit";
    public int Members => rows.Length;

    /// <summary>From rows of the free parameters.</summary>
    public static IDesign Of(Fit fit, double[][] rows, double[] typical) =>
        fit.Derivation is null ? new FitDesign(rows, typical) : new DerivedDesign(new FitDesign(rows, typical), fit.Derivation);

    public double[] Values(int member) => rows[member];

    public (double Low, double High) Range(int parameter) => (typical[parameter], typical[parameter]);
}
