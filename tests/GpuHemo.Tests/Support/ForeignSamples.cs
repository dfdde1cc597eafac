namespace GpuHemo.Tests.Support;

/// <summary>One tube in each of the other solvers' formats: 10 cm long, 1 cm² across, 5 ml/s into 1e9 Pa s/m³.</summary>
internal static class ForeignSamples
{
    public const string Inflow = "0.0 4e-6\n0.5 6e-6\n1.0 4e-6\n";

    public const string OpenBf2 = """
        project_name: tube
        blood: {rho: 1060.0, mu: 4.e-3}
        solver: {Ccfl: 0.9, cycles: 10, jump: 100, convergence_tolerance: 1.0}
        network:
          - {label: tube, sn: 1, tn: 2, L: 0.1, R0: 5.6419e-3, E: 400.0e3, h0: 1.e-3, R1: 1.e8, R2: 9.e8, Cc: 1.e-10}
        """;

    public const string OpenBf1 = """
        project name: tube
        blood: {rho: 1060.0, mu: 4.e-3}
        solver: {Ccfl: 0.9, cycles: 10, jump: 100, convergence tolerance: 1.0}
        network:
          - {label: tube, sn: 1, tn: 2, L: 0.1, R0: 5.6419e-3, E: 400.0e3, h0: 1.e-3, inlet: Q, inlet file: tube_inlet.dat, inlet number: 1,
             outlet: wk3, R1: 1.e8, R2: 9.e8, Cc: 1.e-10}
        """;

    public const string JaxFlowSim = """
        proj_name: tube
        blood: {rho: 1060.0, mu: 4.e-3}
        solver: {Ccfl: 0.9, num_snapshots: 100, conv_tol: 1.0}
        network:
          - {label: tube, sn: 1, tn: 2, L: 0.1, R0: 5.6419e-3, E: 400.0e3, h0: 1.e-3, inlet: 1, inlet file: test/tube/tube_inlet.dat, inlet number: 1,
             outlet: 3, R1: 1.e8, R2: 9.e8, Cc: 1.e-10}
        """;

    public const string Cards = """
        MODEL tube
        NODE 0 0.0 0.0 0.0
        NODE 1 0.0 0.0 10.0
        SEGMENT tube 0 10.0 20 0 1 1.0 1.0 0.0 WALL NONE 0.0 0 0 RCR BED
        DATATABLE BED LIST
        0.0 1000.0
        0.0 1.0e-5
        0.0 9000.0
        ENDDATATABLE
        DATATABLE INFLOW LIST
        0.0 4.0
        0.5 6.0
        1.0 4.0
        ENDDATATABLE
        MATERIAL WALL OLUFSEN 1.06 0.04 0.0 2.0 2.0e7 -22.53 8.65e5
        SOLVEROPTIONS 0.001 10 1000 2 INFLOW FLOW 1.0e-6 1 1
        OUTPUT TEXT
        """;

    public const string Json = """
        {
          "modelName": "tube",
          "nodes": [{"name": "0", "x": 0, "y": 0, "z": 0}, {"name": "1", "x": 0, "y": 0, "z": 10}],
          "joints": [],
          "materials": [{"name": "WALL", "type": "OLUFSEN", "density": 1.06, "viscosity": 0.04, "pRef": 0, "exponent": 2,
            "param1": 2e7, "param2": -22.53, "param3": 8.65e5}],
          "dataTables": [{"name": "BED", "type": "LIST", "values": [0, 1000, 0, 1e-5, 0, 9000]},
            {"name": "INFLOW", "type": "LIST", "values": [0, 4, 0.5, 6, 1, 4]}],
          "segments": [{"name": "tube", "id": 0, "length": 10, "totalElements": 20, "inNode": 0, "outNode": 1, "inletArea": 1, "outletArea": 1,
            "flow": 0, "materialName": "WALL", "lossType": "NONE", "branchAngle": 0, "upstreamSegment": 0, "branchSegment": 0,
            "boundaryType": "RCR", "dataTableName": "BED"}],
          "solverOptions": {"timeStep": 0.001, "stepSize": 10, "maxStep": 1000, "quadPoints": 2, "inletDataTableName": "INFLOW",
            "boundaryType": "FLOW", "convergenceTolerance": 1e-6, "useIV": 1, "useStab": 1, "outputType": "TEXT"}
        }
        """;

    public static readonly Dictionary<string, string> ByName = new()
    {
        ["openBF v2"] = OpenBf2,
        ["openBF v1"] = OpenBf1,
        ["jaxFlowSim"] = JaxFlowSim,
        ["cards"] = Cards,
        ["JSON"] = Json,
    };
}
