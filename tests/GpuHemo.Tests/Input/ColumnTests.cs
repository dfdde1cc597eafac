namespace GpuHemo.Tests.Input;

/// <summary>What the titles of columns, and the rows and sheets of spreadsheets, are taken to mean.</summary>
public sealed class ColumnTests : Scratch
{
    private const string Rest = """
        format: 1
        wall: {wave_speed: 8}
        inlets: [{node: '1', flow: 5 ml/s}]
        outlets: [{node: '2', resistance: 2e9}]

        """;

    [Theory]
    [InlineData("x [cm],radius [mm]", 2)]
    [InlineData("x [cm],diameter [mm]", 4)]
    [InlineData("position [cm],Lumen Diameter (mm)", 4)]
    [InlineData("z_cm,D_mm", 4)]
    [InlineData("distance [cm],area [mm2]", 4 * Math.PI)]
    [InlineData("distance [cm],CSA [cm2]", 0.04 * Math.PI)]
    public void ADiameterOrAnAreaGivesTheRadius(string header, double value)
    {
        Write("lumen.csv", $"{header}\n0,{value}\n10,{value}\n");
        Expect.Near(2e-3, First(Lumen("lumen.csv")).Radius.End, 1e-12);
    }

    [Theory, InlineData("thickness [mm]", "thickness"), InlineData("outer diameter [mm]", "outer size"), InlineData("pressure", "pressure")]
    public void ATitleThatNamesAnotherQuantityIsRefused(string title, string named)
    {
        Write("lumen.csv", $"x [cm],{title}\n0,2\n10,2\n");
        Command("check", Lumen("lumen.csv")).Exits(2).Says("lumen.csv:1", named, "radius");
    }

    [Fact]
    public void TheCaseCanChooseAColumnAndGiveItsUnits()
    {
        Write("lumen.csv", "s,before,after\n0,1,3\n100,1,2\n");
        Command("check", Lumen("lumen.csv")).Exits(2).Says("column: TITLE");
        Write("lumen.csv", "x,before,after\n0,1,3\n100,1,2\n");
        AxialProfile radius = First(Lumen("{table: lumen.csv, column: after, unit: mm, position_unit: mm}")).Radius;
        Expect.Within([3e-3, 2e-3], [radius.Start, radius.End], 1e-15);
    }

    [Theory]
    [InlineData("seg_no,inlet_node,outlet_node,length,inlet_radius,outlet_radius\n7,1,2,0.1,0.004,0.003")]
    [InlineData("label,sn,tn,L,Rp,Rd\n7,1,2,0.1,0.004,0.003")]
    [InlineData("name,from,to,length [cm],diameter_in [mm],diameter_out [mm]\n7,1,2,10,8,6")]
    [InlineData("name,from,to,length [cm],inlet_area [mm2],outlet_area [mm2]\n7,1,2,10,50.26548245743669,28.274333882308138")]
    [InlineData("name,from,to,length [cm],radius_in [mm],radius_out [mm]\n7,1,2,10,4,3\nTotal,,,10,,")]
    public void AVesselTableTakesOtherPeoplesTitles(string table)
    {
        Write("vessels.csv", table);
        Vessel vessel = First(Write("case.yaml", Rest + "vessels: vessels.csv"));
        Assert.Equal("7", vessel.Name);
        Expect.Within([0.1, 4e-3, 3e-3], [vessel.Length, vessel.Radius.Start, vessel.Radius.End], 1e-12);
    }

    [Theory, InlineData("Total"), InlineData("MEAN"), InlineData("Average:"), InlineData("Sum")]
    public void ARowThatSumsUpIsNoMember(string label)
    {
        Write("members.csv", $"patient,k\na,1\nb,2\n{label},3\n");
        string study = Study("kind: table, file: members.csv", "parameters: [{name: k, scale: inlets.heart.flow}]");
        Command("check", study).Succeeds().Says("warning: ", "members.csv:4", "left out");
        Assert.Equal(2, IO.Cases.Input.Load(study).Plan.Study.Design.Members);
    }

    [Fact]
    public void ASheetCanBeNamedAndItsResultRunsAgainWithoutTheWorkbook()
    {
        const string Header = "name,from,to,length [cm],radius [mm]\n";
        File.WriteAllBytes(At("book.xlsx"), Workbooks.Of(("old", Header + "a,1,2,10,2"), ("new one", Header + "a,1,2,=4*5,1.234")));
        Command("check", Write("case.yaml", Rest + "vessels: book.xlsx")).Succeeds().Says("only the sheet 'old'", "book.xlsx#new one");
        Command("check", Write("case.yaml", Rest + "vessels: book.xlsx#new on")).Exits(2).Says("Did you mean 'new one'?");
        Vessel vessel = First(Write("case.yaml", Rest + "vessels: book.xlsx#new one"));
        Expect.Within([0.2, 1.234e-3], [vessel.Length, vessel.Radius.End], 1e-15);
        string result = Run(At("case.yaml"));
        File.Delete(At("book.xlsx"));
        Expect.SameResults(result, Run(result, "again.h5"));
    }

    [Fact]
    public void AFaultInAWorkbookNamesItsRowAndABrokenOneIsRefused()
    {
        byte[] book = Workbooks.Of(("a", "Patient 7\n\nname,from,to,length [cm],radius [mm]\na,1,2,=1/0,2"));
        File.WriteAllBytes(At("book.xlsx"), book);
        string file = Write("case.yaml", Rest + "vessels: book.xlsx");
        Command("check", file).Exits(2).Says("book.xlsx:4", "length", "#DIV/0!");
        File.WriteAllBytes(At("book.xlsx"), book[..(book.Length / 2)]);
        Command("check", file).Exits(2).Says("book.xlsx", "Save the sheet");
    }

    [Fact]
    public void SetCanScale() =>
        Expect.Near(
            8.8e-3,
            IO.Cases.Input.Load(Write("case.yaml", Samples.Fork), "vessels.*.radius*=1.1").Plan.Study.Case.Vessels[0].Radius.End,
            1e-12
        );

    private static Vessel First(string file) => Assert.Single(IO.Cases.Input.Load(file).Plan.Study.Case.Vessels);

    private string Lumen(string radius) =>
        Write("case.yaml", Rest + $"vessels: [{{name: a, from: '1', to: '2', length: 10 cm, radius: {radius}}}]");
}
