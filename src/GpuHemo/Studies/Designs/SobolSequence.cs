namespace GpuHemo.Studies.Designs;

/// <summary>Sobol's low-discrepancy sequence in any number of dimensions, with Owen's nested scrambling.</summary>
internal sealed class SobolSequence
{
    private const int Bits = 32;

    /// <summary>Initial direction numbers of Joe and Kuo (2008) for dimensions 2 to 21; later dimensions draw odd ones at random.</summary>
    private static readonly uint[][] Initial =
    [
        [1],
        [1, 3],
        [1, 3, 1],
        [1, 1, 1],
        [1, 1, 3, 3],
        [1, 3, 5, 13],
        [1, 1, 5, 5, 17],
        [1, 1, 5, 5, 5],
        [1, 1, 7, 11, 19],
        [1, 1, 5, 1, 1],
        [1, 1, 1, 3, 11],
        [1, 3, 5, 5, 31],
        [1, 3, 3, 9, 7, 49],
        [1, 1, 1, 15, 21, 21],
        [1, 3, 1, 13, 27, 49],
        [1, 1, 1, 15, 7, 5],
        [1, 3, 1, 15, 13, 25],
        [1, 1, 5, 5, 19, 61],
        [1, 3, 7, 11, 23, 15, 103],
        [1, 3, 7, 13, 13, 15, 69],
    ];

    private readonly uint[][] directions;

    public SobolSequence(int dimensions) =>
        directions = [
            [.. Enumerable.Range(1, Bits).Select(k => 1u << Bits - k)],
            .. Enumerable
                .Range(1, int.MaxValue / 2)
                .Select(half => 2u * (uint)half + 1)
                .Where(IsPrimitive)
                .Take(dimensions - 1)
                .Select(Directions),
        ];

    public double Point(int index, int dimension, Draws scramble)
    {
        uint point = 0,
            scrambled = 0;
        for (int k = 0; index >> k != 0; k++)
            point ^= (index >> k & 1) != 0 ? directions[dimension][k] : 0;
        // Each digit is flipped or not by a coin that depends on all the digits before it.
        Draws coins = scramble[dimension];
        for (int k = 0; k < Bits; k++)
            scrambled |= (uint)(coins.Bits((long)(1UL << k | (ulong)point >> Bits - k)) & 1) << Bits - 1 - k;
        return ((point ^ scrambled) + 0.5) / (1L << Bits);
    }

    private static uint[] Directions(uint polynomial, int index)
    {
        int degree = (int)uint.Log2(polynomial);
        uint[] v = new uint[Bits];
        for (int k = 0; k < degree; k++)
            v[k] = (index < Initial.Length ? Initial[index][k] : (uint)new Draws(polynomial).Bits(k) | 1) << Bits - 1 - k;
        for (int k = degree; k < Bits; k++)
        {
            v[k] = v[k - degree] >> degree;
            for (int j = 1; j <= degree; j++)
                v[k] ^= (polynomial >> degree - j & 1) != 0 ? v[k - j] : 0;
        }
        return v;
    }

    /// <summary>A polynomial of degree n over GF(2) is primitive if x has the full order 2ⁿ − 1 modulo it.</summary>
    private static bool IsPrimitive(uint polynomial)
    {
        int degree = (int)uint.Log2(polynomial),
            order = (1 << degree) - 1;
        uint Reduce(uint a) => a >> degree != 0 ? a ^ polynomial : a;
        uint Multiply(uint a, uint b)
        {
            uint product = 0;
            for (; b != 0; b >>= 1, a = Reduce(a << 1))
                product ^= (b & 1) != 0 ? a : 0;
            return product;
        }
        uint Power(int n) =>
            n == 0 ? 1
            : n % 2 == 1 ? Reduce(Power(n - 1) << 1)
            : Square(Power(n / 2));
        uint Square(uint a) => Multiply(a, a);
        return Power(order) == 1
            && Enumerable
                .Range(2, (int)Math.Sqrt(order))
                .All(factor => order % factor != 0 || (Power(order / factor) != 1 && (factor == order || Power(factor) != 1)));
    }
}
