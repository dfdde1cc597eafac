"""Times calls of 16 small members from Python, and the share of that which is not solving.

Run it where the package is installed: python benchmarks/python_call.py
"""

import statistics
import tempfile
import time
from pathlib import Path

import numpy as np

import gpuhemo

CASE = """format: 1
wall: {wave_speed: 6, reference_pressure: 10 kPa}
vessels: [{name: tube, from: heart, to: end, length: 10 cm, radius: 5 mm}]
inlets: [{node: heart, flow: {sine: {mean: 10 ml/s, amplitude: 5 ml/s, period: 1 s}}}]
outlets: [{node: end, windkessel: {r1: matched, c: 1e-9, total: 1e9}}]
"""
STUDY = """format: 1
case: case.yaml
design: {kind: random, members: 16}
parameters: [{name: flow, scale: inlets.heart.flow, uniform: [0.8, 1.2]}]
"""


def milliseconds(model: gpuhemo.Model, members: int, calls: int) -> float:
    rows, times = np.linspace(0.8, 1.2, members)[:, None], []
    for _ in range(calls):
        start = time.perf_counter()
        model.evaluate(rows)
        times.append(time.perf_counter() - start)
    return 1000 * statistics.median(times)


with tempfile.TemporaryDirectory() as folder:
    Path(folder, "case.yaml").write_text(CASE)
    Path(folder, "study.yaml").write_text(STUDY)
    with gpuhemo.Model(Path(folder, "study.yaml")) as model:
        small, large = milliseconds(model, 16, 1000), milliseconds(model, 4096, 9) * 16 / 4096
print(f"a call of 16 members with their waves: {small:.2f} ms")
print(f"16 members within a call of 4,096: {large:.2f} ms, so a call adds {small - large:.2f} ms")
