import numpy as np
import pytest

import gpuhemo


def test_a_study_runs_with_a_bar_and_reads_with_named_axes(capsys):
    result = gpuhemo.run("study.yaml", members=40)
    assert "[####################] 40 of 40 members" in capsys.readouterr().err
    assert result.pressure.dims == ("member", "probe", "sample")
    assert result.statistics_pressure_p50.dims == ("probe", "sample")
    assert (result.pressure.units, result.attrs["design"]) == ("Pa", "random")
    expected = 1e4 * result.parameters_flow * result.resistance
    np.testing.assert_allclose(result.mean_pressure.sel(probe="Gefäß"), expected, rtol=3e-3)
    np.testing.assert_allclose(gpuhemo.table("study.h5")["mean_pressure"]["Gefäß"], expected, rtol=3e-3)
    assert "pressure" not in gpuhemo.read("study.h5", waveforms=False)
    with pytest.raises(gpuhemo.InputError, match="force=True"):
        gpuhemo.run("study.yaml")


def test_a_fit_finds_the_factor(folder):
    (folder / "fit.yaml").write_text(
        "format: 1\ncase: case.yaml\nparameters: [{name: q, scale: inlets.heart.flow, uniform: [0.5, 2]}]\n"
        "observations: [{probe: Gefäß, mean_flow: 12 ml/s, sd: 0.1 ml/s}]",
        "utf-8",
    )
    shares = []
    result = gpuhemo.fit(
        folder / "fit.yaml", folder / "a patient.h5", progress=lambda share, text: shares.append(share)
    )
    assert float(result.fit_q_value) == pytest.approx(1.2, abs=2e-3)
    assert float(result.fit_q_high) == pytest.approx(1.2 + 1.645 * 0.01, abs=4e-3)
    assert 0 < shares[0] < shares[-1] == 1


def test_every_kind_of_result_reads(command):
    command("run", "study.yaml", "--shard", "1/2", "-o", "shard.h5")
    assert gpuhemo.read("shard.h5").member.values.tolist() == list(range(10, 20))
    sobol = gpuhemo.run("study.yaml", "sobol.h5", {"design": {"kind": "sobol", "samples": 16}}, progress=False)
    assert sobol.sensitivity_mean_flow_total.sel(parameter="resistance").item() < 1e-3
    levels = gpuhemo.run("study.yaml", "grid.h5", {"design": {"kind": "grid", "levels": 3}, "group_by": "flow"})
    assert levels.levels_statistics_mean_flow_mean.sel(levels_level=1.5).item() == pytest.approx(15e-6, rel=3e-3)
    assert not [axis for axis in levels.dims if "axis" in axis]
    command("new", "lumped-loop")
    loop = gpuhemo.run("lumped-loop/case.yaml", "loop.h5", progress=False)
    assert loop.compartments_volume.dims == ("member", "compartment", "sample")
    assert 0.3 < gpuhemo.table(loop)["chambers_ejection_fraction"]["LV"][0] < 0.8


def test_a_result_of_the_first_release_reads(checkout):
    result = gpuhemo.read(f"{checkout}/tests/GpuHemo.Tests/Fixtures/format-1/result.h5")
    np.testing.assert_allclose(result.pressure.sel(probe="end").mean("sample"), [9600, 14400], atol=30)


def test_a_damaged_result_and_a_run_without_any_are_named(folder):
    with pytest.raises(gpuhemo.InputError, match="not a whole GpuHemo result"):
        gpuhemo.read("case.yaml")
    with pytest.warns(gpuhemo.GpuHemoWarning), pytest.raises(gpuhemo.GpuHemoError, match="No member could be solved"):
        gpuhemo.run("case.yaml", overrides={"inlets.heart.flow*": -30}, progress=False)
