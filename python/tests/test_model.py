import multiprocessing
import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest

import gpuhemo


def test_rows_go_in_and_arrays_come_out():
    x = np.random.default_rng(1).uniform(0.8, 1.2, (3000, 2))
    with gpuhemo.Model("study.yaml") as model:
        assert (model.parameters, model.probes) == (["flow", "resistance"], ["Gefäß"])
        assert model.bounds.tolist() == [[0.5, 1.5], [0.8, 1.2]]
        out = model.evaluate(np.asfortranarray(x))
    assert out["status"].tolist() == [0] * 3000
    np.testing.assert_allclose(out["mean_pressure"][:, 0], 1e4 * x.prod(axis=1), rtol=3e-3)
    np.testing.assert_allclose(out["flow"].mean(axis=2), out["metrics/mean_flow"], rtol=1e-3)
    np.testing.assert_array_equal(out["parameters_flow"], x[:, 0])
    assert out.to_xarray().pressure.dims == ("member", "probe", "sample")
    assert out.to_pandas()["mean_pressure"]["Gefäß"][7] == out["mean_pressure"][7, 0]


def test_a_row_a_frame_and_no_rows_are_understood():
    with gpuhemo.Model("study.yaml", {"outlets.end.windkessel.total*": 2}, waveforms=False) as model:
        frame = pd.DataFrame({"resistance": [1.0], "label": ["a"], "flow": [0.5]})
        assert model.evaluate(frame)["mean_flow"] == model.evaluate([0.5, 1])["mean_flow"]
        assert (
            model.evaluate(frame.iloc[0])["mean_flow"] == model.evaluate({"resistance": 1, "flow": [0.5]})["mean_flow"]
        )
        assert model.evaluate(frame.iloc[0])["mean_flow"][0, 0] == pytest.approx(5e-6, rel=3e-3)
        assert model.evaluate([0.5, 1])["mean_pressure"][0, 0] == pytest.approx(1e4, rel=3e-3)
        assert model.evaluate(np.empty((0, 2)))["mean_pressure"].shape == (0, 1)
        assert "pressure" not in model.evaluate([1, 1])
    with gpuhemo.Model("case.yaml", {"vessels.*.radius": np.array([0.011, 0.01])}) as model:
        assert model.evaluate([])["mean_pressure"][0, 0] == pytest.approx(1e4, rel=3e-3)


def test_a_member_fails_alone():
    with gpuhemo.Model("study.yaml") as model:
        out = model.evaluate([[1, 1], [1, -1], [np.nan, 1]])
    assert out["status"].tolist() == [0, 2, 2]
    assert np.isnan(out["mean_pressure"][:, 0]).tolist() == [False, True, True]
    assert "windkessel.total" in out.messages[1]


def test_bad_input_raises_its_located_message(folder):
    with gpuhemo.Model("study.yaml") as model:
        with pytest.raises(gpuhemo.InputError, match=r"\(members, 2\): flow, resistance"):
            model.evaluate(np.ones((2, 3)))
        with pytest.raises(gpuhemo.InputError, match=r"windkessel\.total"):
            model.count_steps([1, -1])
        with pytest.raises(KeyError, match="systolic_pressure"):
            model.evaluate([1, 1])["systolic"]
    with pytest.raises(gpuhemo.GpuHemoError, match="closed"):
        model.evaluate([1, 1])
    with pytest.raises(gpuhemo.InputError, match="device"):
        gpuhemo.Model("study.yaml", device="abacus")
    with pytest.warns(gpuhemo.GpuHemoWarning, match="radius"):
        gpuhemo.Model("study.yaml", {"vessels.*.radius": 10}).close()
    (folder / "case.yaml").write_text((folder / "case.yaml").read_text("utf-8").replace("length", "lenght"), "utf-8")
    with pytest.raises(gpuhemo.InputError, match=r"case\.yaml:3: .*lenght.*'length'"):
        gpuhemo.Model("study.yaml")


def mean_flow(model, factor):
    return model.evaluate([factor, 1])["mean_flow"][0, 0]


@pytest.mark.filterwarnings("ignore:.*fork")
def test_threads_and_other_processes_can_share_a_model():
    factors = np.linspace(0.5, 1.5, 8)
    with gpuhemo.Model("study.yaml") as model:
        with ThreadPoolExecutor(4) as threads:
            np.testing.assert_allclose(list(threads.map(mean_flow, [model] * 8, factors)), 1e-5 * factors, rtol=2e-3)
        child = multiprocessing.get_context("fork").Process(target=mean_flow, args=(model, 1))
        child.start()
        child.join()
        assert child.exitcode == 0
        with pickle.loads(pickle.dumps(model)) as copy:
            assert mean_flow(copy, 1) == mean_flow(model, 1)
