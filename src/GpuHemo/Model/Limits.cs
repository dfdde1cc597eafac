namespace GpuHemo.Model;

/// <summary>Sizes past which input is refused. docs/limits.md lists them.</summary>
internal static class Limits
{
    public const int FileBytes = 256 << 20,
        YamlDepth = 32,
        YamlNodes = 20_000_000,
        AliasNodes = 5_000_000;
    public const int Vessels = 1_000_000,
        Cells = 20_000_000,
        Members = 20_000_000,
        Parameters = 10_000,
        FittedParameters = 200,
        Samples = 1_000_000;

    /// <summary>How deeply a formula may nest, and the levels of a parameter by which statistics are grouped.</summary>
    public const int FormulaDepth = 32,
        Levels = 100;

    /// <summary>Time steps in one cycle or one duration.</summary>
    public const int Steps = 10_000_000;

    /// <summary>Numbers stored for one member.</summary>
    public const int MemberValues = 200_000_000;
    public const double OutputBytes = 1e12;
}
