import re
import subprocess
import sys
from pathlib import Path

import gpuhemo


def printed(checkout, script, study):
    run = subprocess.run(
        [sys.executable, f"{checkout}/python/examples/{script}", study], capture_output=True, text=True
    )
    assert run.returncode == 0, run.stderr
    return {name: float(value) for name, value in re.findall(r"(?m)^([\w ]+): \D*([\d.]+)", run.stdout)}


def test_salib_ranks_the_walls_above_the_beds(checkout, command):
    command("new", "adan56")
    totals = printed(checkout, "sensitivity.py", "adan56/study.yaml")
    # Most of the compliance is the large arteries', and the model is nearly additive, so the totals sum to about 1.
    assert totals["stiffness"] > 3 * totals["compliance"]
    assert 0.8 < sum(totals.values()) < 1.3


def test_scipy_finds_factors_that_give_the_reading(checkout, command):
    command("new", "adan56")
    found = printed(checkout, "calibration.py", "adan56/sweep.yaml")
    with gpuhemo.Model("adan56/sweep.yaml") as model:
        arm = model.evaluate([found["stiffness"], found["resistance"]]).to_xarray().sel(member=0, probe="RightRadial")
    assert abs(arm.systolic_pressure / gpuhemo.MMHG - 135) < 0.3
    assert abs(arm.diastolic_pressure / gpuhemo.MMHG - 70) < 0.3


def test_the_manuals_page_runs(checkout, command):
    command("new", "adan56")
    names = {}
    for block in re.findall(r"(?s)```python\n(.*?)```", Path(checkout, "docs", "python.md").read_text("utf-8")):
        exec(block, names)
    assert names["patient"].fit_stiffness_low < 1.3 < names["patient"].fit_stiffness_high
