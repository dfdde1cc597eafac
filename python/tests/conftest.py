import os
import subprocess

import pytest

from gpuhemo._process import find_program

# The tube is too wide for friction to count, so its mean pressure is 10 kPa times both factors.
CASE = """format: 1
wall: {wave_speed: 6, reference_pressure: 10 kPa}
vessels: [{name: Gefäß, from: heart, to: end, length: 10 cm, radius: 10 mm}]
inlets: [{node: heart, flow: {sine: {mean: 10 ml/s, amplitude: 5 ml/s, period: 0.5 s}}}]
outlets: [{node: end, windkessel: {r1: matched, c: 1e-9, total: 1e9}}]
"""
PARAMETERS = """parameters:
  - {name: flow, scale: inlets.heart.flow, uniform: [0.5, 1.5]}
  - {name: resistance, scale: outlets.end.windkessel.total, uniform: [0.8, 1.2]}
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "case.yaml").write_text(CASE, "utf-8")
    (tmp_path / "study.yaml").write_text(
        "format: 1\ncase: case.yaml\ndesign: {kind: random, members: 20}\n" + PARAMETERS
    )
    return tmp_path


@pytest.fixture
def command():
    return lambda *arguments: subprocess.run([*find_program(), *arguments], check=True, capture_output=True)


@pytest.fixture
def checkout():
    return os.path.dirname(os.path.dirname(os.path.dirname(os.path.abspath(__file__))))
