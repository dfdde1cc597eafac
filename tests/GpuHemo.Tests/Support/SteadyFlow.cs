namespace GpuHemo.Tests.Support;

/// <summary>
/// The steady equations of docs/methods.md for one vessel of default blood, integrated as an ODE with none of the solver's code:
/// p + αρu²/2 falls by 22πμQ/A² in a metre, and A = πr²(1 + p/2ρc²)². Radius and wave speed are functions of the distance.
/// </summary>
internal sealed record SteadyFlow(
    double Length,
    Func<double, double> Radius,
    Func<double, double> Speed,
    double Reference,
    double Alpha = 1
)
{
    private const double Density = 1060,
        Viscosity = 4e-3;

    /// <summary>Linear between rows of positions and values, which are in mm.</summary>
    public static Func<double, double> Table(double[][] rows, double unit = 1e-3) =>
        x =>
        {
            int i = Math.Clamp(Array.FindLastIndex(rows, row => row[0] <= 1e3 * x), 0, rows.Length - 2);
            return unit * double.Lerp(rows[i][1], rows[i + 1][1], (1e3 * x - rows[i][0]) / (rows[i + 1][0] - rows[i][0]));
        };

    /// <summary>The pressure and area at a distance from the start, by the midpoint rule from the pressure at the far end.</summary>
    public (double Pressure, double Area) At(double x, double flow, double endPressure)
    {
        const int Steps = 20_000;
        double head = endPressure + Alpha * Density / 2 * Math.Pow(flow / Area(Length, endPressure), 2),
            dx = (Length - x) / Steps;
        double Slope(double at, double total) => 22 * Math.PI * Viscosity * flow / Math.Pow(Area(at, Static(at, total, flow)), 2);
        for (int i = 0; i < Steps; i++)
        {
            double at = Length - (i + 0.5) * dx;
            head += dx * Slope(at, head + dx / 2 * Slope(at, head));
        }
        double pressure = Static(x, head, flow);
        return (pressure, Area(x, pressure));
    }

    private double Area(double x, double pressure) =>
        Math.PI * Math.Pow(Radius(x) * (1 + (pressure - Reference) / (2 * Density * Speed(x) * Speed(x))), 2);

    private double Static(double x, double head, double flow)
    {
        (double rest, double stiffness) = (Math.PI * Radius(x) * Radius(x), 2 * Density * Speed(x) * Speed(x));
        double pressure = head;
        for (double last = double.MaxValue; Math.Abs(pressure - last) > 1e-9;)
        {
            double stretch = 1 + (pressure - Reference) / stiffness,
                u = flow / (rest * stretch * stretch);
            (last, pressure) = (pressure, stretch > 0 ? head - Alpha * Density / 2 * u * u : double.NaN);
        }
        return pressure;
    }
}
