using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using GpuHemo.IO.Documents;

namespace GpuHemo.Tests.Input;

public sealed class TableTests : Scratch
{
    private const string Vessels = "name,from,to,length [cm],radius [mm],resistance\naorte_é,heart,end,12.5,4.5,1.5e9\n";
    private const string Inflow = "time [s],flow [ml/s]\n0,2.5\n0.25,10.5\n0.8,2.5\n";
    private const string Members = "rigidité,period [ms]\n1.5,750.5\n0.5,900.5\n";

    private static readonly Dictionary<string, Func<string, byte[]>> Ways = new()
    {
        ["plain"] = Utf8(text => text),
        ["byte-order mark"] = Utf8(text => '\uFEFF' + text),
        ["UTF-16"] = text => Encoding.Unicode.GetBytes('\uFEFF' + text.Replace(',', '\t')),
        ["UTF-16 without a mark"] = Encoding.BigEndianUnicode.GetBytes,
        ["Windows code page"] = Encoding.Latin1.GetBytes,
        ["CRLF"] = Utf8(text => text.ReplaceLineEndings("\r\n")),
        ["tabs"] = Utf8(text => text.Replace(',', '\t')),
        ["decimal commas"] = Utf8(text => text.Replace(',', ';').Replace('.', ',')),
        ["aligned"] = Cells(cells => string.Concat(cells.Select(cell => cell.PadRight(16)))),
        ["quoted"] = Cells(cells => string.Join(',', cells.Select(cell => $"\"{cell}\""))),
        ["columns reversed"] = Cells(cells => string.Join(',', Enumerable.Reverse(cells))),
        ["title and comments"] = Utf8(text => "Patient 7, visit 2\n# measured at rest\n" + text),
        ["remarks"] = Cells(cells => string.Join(',', [.. cells, "Remarks"])),
        ["blank rows"] = Utf8(text => "\n" + text.Replace("\n", "\n,,\n\n", StringComparison.Ordinal)),
        ["capitals"] = Utf8(text => Regex.Replace(text, @"name|length|time|flow|period", word => word.Value.ToUpperInvariant())),
        ["a note of two lines"] = Utf8(text =>
            string.Concat(
                text.TrimEnd().Split('\n').Select((line, row) => $"{line},{(row == 0 ? "notes" : "\"first, \"\"and\"\"\nsecond\"")}\n")
            )
        ),
        ["a workbook"] = text => Workbooks.Of(("Sheet1", text)),
        ["a workbook with a title, and a second sheet"] = text => Workbooks.Of(("data", "Patient 7\n\n" + text), ("about", "by hand")),
        ["Fortran numbers"] = Utf8(text => Regex.Replace(text, @"(\d+)\.5(?!e)", "${1}5.D-1")),
    };

    public static TheoryData<string> WayNames => [.. Ways.Keys];

    [Theory, MemberData(nameof(WayNames))]
    public void EveryWayOfSavingGivesTheSameValues(string way)
    {
        var study = Load(Ways[way](Vessels), Ways[way](Inflow), Ways[way](Members));
        Vessel vessel = Assert.Single(study.Case.Vessels);
        Waveform flow = study.Case.Drivers.Single().Signal;
        Assert.Equal("aorte_é", vessel.Name);
        Expect.Within(
            [0.125, 4.5e-3, 1.5, 0.8, 10.5, 0.5, 0.9005],
            [
                vessel.Length,
                vessel.Radius.End,
                ((Resistance)study.Case.Boundaries[1]).Value / 1e9,
                flow.Cycle,
                flow.At(0.25) / Ml,
                .. study.Design.Values(1),
            ],
            1e-12
        );
    }

    [Theory]
    [InlineData("0 2.5e-6\n0.25 10.5e-6\n0.8 2.5e-6\n")]
    [InlineData("t (ms);Q (mL/s)\n4000;2,5\n4250;10,5\n4300;9,7\n4800;2,5\n")]
    [InlineData("time [s],flow [l/min]\n0.25,0.63\n0.5,0.3\n0.8,0.15\n")]
    public void AWaveformMayLackAHeaderStartLateOrBeUneven(string table)
    {
        Waveform flow = Load(Ways["plain"](Vessels), Ways["plain"](table), Ways["plain"](Members)).Case.Drivers.Single().Signal;
        Expect.Within([0.8, 2.5, 10.5], [flow.Cycle, flow.At(0) / Ml, flow.At(0.25) / Ml], 1e-9);
    }

    [Theory]
    [InlineData("time,flow\n0,2,5\n1,3,5\n", "inflow.csv:")]
    [InlineData("time,flow\n0,\"1,234\"\n1,2.5\n", "ambiguous")]
    [InlineData("flow in ml per s\n0,1\n1,2\n", "unit")]
    [InlineData("time,flow [mmHg]\n0,1\n1,2\n", "wrong unit")]
    [InlineData("time,flow\nNaN,1\n1,2\n2,1\n", "inflow.csv:2: time: 'NaN' is not a number")]
    [InlineData("time,flow\n0,1\n#DIV/0!,2\n2,3\n", "inflow.csv:3: time: '#DIV/0!' is not a number")]
    [InlineData("time,flow\n0,1\n2,2\n1,1\n", "inflow.csv:4")]
    public void AnAmbiguousTableIsRefusedWithItsCause(string table, string cause) =>
        Assert.Contains(
            cause,
            Assert.Throws<InputException>(() => Load(Ways["plain"](Vessels), Ways["plain"](table), Ways["plain"](Members))).Message,
            StringComparison.Ordinal
        );

    [Theory]
    [
        InlineData("2 mL/s", 2e-6),
        InlineData("3 cm^2", 3e-4),
        InlineData("3cm²", 3e-4),
        InlineData("1 mm Hg", 133.322387415),
        InlineData("4 Pa·s", 4)
    ]
    [
        InlineData("4 cP", 4e-3),
        InlineData("4.e-3 m", 4e-3),
        InlineData("1.0D-3 m", 1e-3),
        InlineData("1 dyn s cm^-5", 1e5),
        InlineData("90 bpm", 1.5)
    ]
    public void UnitsMayBeSpeltInManyWays(string text, double expected)
    {
        Assert.True(Units.Split(text, out double number, out string unit));
        Expect.Near(expected, number * Units.Parse(unit)!.Value.Factor, 1e-12);
    }

    [Fact]
    public void AGuessedCodePageIsNoted()
    {
        File.WriteAllBytes(At("case.yaml"), Encoding.Latin1.GetBytes(Samples.Fork + "# é"));
        Command("check", At("case.yaml")).Succeeds().Says("Windows-1252");
    }

    [Fact]
    public void ValuesRoundTripThroughTheirUnits()
    {
        var random = new Random(1);
        foreach (
            Quantity quantity in typeof(Quantity)
                .GetFields()
                .Select(field => (Quantity)field.GetValue(null)!)
                .Where(q => q != Quantity.Number)
        )
        {
            double value = Math.Exp(40 * random.NextDouble() - 20),
                factor = Units.Parse(quantity.CommonUnit)!.Value.Factor;
            Assert.Null(
                Units.TryConvert(FormattableString.Invariant($"{value / factor:R} {quantity.CommonUnit}"), quantity, out double common)
            );
            Assert.Null(Units.TryConvert(FormattableString.Invariant($"{value:R} {quantity.SiUnit}"), quantity, out double si));
            Expect.Within([value, value], [common, si], 1e-14 * value);
        }
    }

    [Fact]
    public void TheCultureOfAProgramThatUsesTheLibraryChangesNothing()
    {
        var commas = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        (commas.NumberFormat.NumberDecimalSeparator, commas.NumberFormat.NumberGroupSeparator, commas.NumberFormat.NegativeSign) = (
            ",",
            ".",
            "−"
        );
        (CultureInfo usual, CultureInfo.CurrentCulture) = (CultureInfo.CurrentCulture, commas);
        try
        {
            EveryWayOfSavingGivesTheSameValues("plain");
            using Results result = new NetworkBuilder("tube")
                .AddVessel("tube", "a", "b", 0.1, 4e-3, 4e-3, 4e5, 5e-4)
                .AddInflow("a", [(0, 2.5e-6), (0.5, 2.5e-6)])
                .AddResistance("b", 1.5e9)
                .Build()
                .Run(At("out.h5"));
            Expect.Near(2.5e-6 * 1.5e9, result.Metric("mean_pressure", "tube")[0], 0.005);
        }
        finally
        {
            CultureInfo.CurrentCulture = usual;
        }
    }

    private static Func<string, byte[]> Utf8(Func<string, string> change) => text => Encoding.UTF8.GetBytes(change(text));

    private static Func<string, byte[]> Cells(Func<string[], string> join) =>
        Utf8(text => string.Join('\n', text.TrimEnd().Split('\n').Select(line => join(line.Split(',')))));

    private GpuHemo.Studies.Study Load(byte[] vessels, byte[] inflow, byte[] members)
    {
        File.WriteAllBytes(At("vessels.csv"), vessels);
        File.WriteAllBytes(At("inflow.csv"), inflow);
        File.WriteAllBytes(At("members.csv"), members);
        return IO
            .Cases.Input.Load(
                Study(
                    "kind: table, file: members.csv",
                    "parameters: [{name: rigidité, scale: wall.wave_speed}, {name: period, set: inlets.heart.period}]",
                    "format: 1\nwall: {wave_speed: 6}\nvessels: vessels.csv\ninlets: [{node: heart, flow: inflow.csv}]"
                )
            )
            .Plan.Study;
    }
}
