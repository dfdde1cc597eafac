using System.Numerics;

namespace GpuHemo.Solvers.Spectral;

/// <summary>
/// The linearised equations of Lee and Jang for small p and q about a mean flow, in their notation:
/// c1·p_t + q_x = 0 and c0·p_x + q_t + c2·q + 2c3·q_x − c4·q_xx + c5 = 0.
/// </summary>
internal readonly record struct ElementCoefficients(double C0, double C1, double C2, double C3, double C4, double C5)
{
    /// <summary>τ of a Voigt wall, which makes the compliance c1/(1 + iωτ).</summary>
    public double Retardation { get; init; }

    /// <summary>The share by which a stenosis adds to the inertia q_t.</summary>
    public double ExtraInertia { get; init; }

    public Complex Compliance(double omega) => C1 / new Complex(1, omega * Retardation);

    /// <summary>A trace of loss keeps a vessel of a whole number of half wavelengths from being singular.</summary>
    public Complex Drag(double omega) => new(C2 + 1e-9 * omega, omega * (1 + ExtraInertia));
}

/// <summary>The exact solution of those equations in one element at one frequency above zero, for exp(iωt).</summary>
internal readonly struct SpectralElement
{
    private readonly double length;
    private readonly Complex forward,
        backward,
        loop;

    public SpectralElement(ElementCoefficients c, double length, double omega)
    {
        Complex i = Complex.ImaginaryOne,
            c1 = c.Compliance(omega),
            d = c.C0 + i * omega * c1 * c.C4;
        Complex b1 = i * omega * c1 * c.C3 / d,
            b2 = -i * c1 * omega * c.Drag(omega) / d,
            root = Complex.Sqrt(b2 - b1 * b1);
        (K1, K2) = (i * b1 + root, i * b1 - root);
        (Y1, Y2) = (c1 * omega / K1, c1 * omega / K2);
        // Both exponentials decay, so a long element cannot overflow.
        (this.length, forward, backward) = (length, Complex.Exp(-i * K1 * length), Complex.Exp(i * K2 * length));
        loop = forward * backward;
    }

    /// <summary>The wavenumbers of the forward and the backward wave.</summary>
    public Complex K1 { get; }
    public Complex K2 { get; }

    /// <summary>Their admittances; Y1 is also that of a semi-infinite element.</summary>
    public Complex Y1 { get; }
    public Complex Y2 { get; }

    /// <summary>(Q(0), −Q(L)) = Y·(P1, P2): both flows point into the element.</summary>
    public Admittance Matrix =>
        new(
            (Y1 - Y2 * loop) / (1 - loop),
            (Y2 - Y1) * backward / (1 - loop),
            (Y2 - Y1) * forward / (1 - loop),
            (Y1 * loop - Y2) / (1 - loop)
        );

    public (Complex Pressure, Complex Flow) Inside(double x, Complex first, Complex second)
    {
        Complex onward = (first - backward * second) * Complex.Exp(-Complex.ImaginaryOne * K1 * x) / (1 - loop);
        Complex back = (second - forward * first) * Complex.Exp(Complex.ImaginaryOne * K2 * (length - x)) / (1 - loop);
        return (onward + back, Y1 * onward + Y2 * back);
    }
}

internal readonly record struct Admittance(Complex Y11, Complex Y12, Complex Y21, Complex Y22);
