"""Finds the stiffness and resistance that give a cuff's reading. Run: python calibration.py adan56/sweep.yaml"""

import sys

import numpy as np
from scipy.optimize import least_squares

import gpuhemo

CUFF = np.array([135, 70]) * gpuhemo.MMHG

with gpuhemo.Model(sys.argv[1]) as model:
    steps = model.count_steps(model.bounds.T)

# Double precision and fixed counts of steps and cycles make the results smooth enough for finite differences.
with gpuhemo.Model(sys.argv[1], precision="double", steps=steps, cycles=5, waveforms=False) as model:
    arm = model.probes.index("RightRadial")

    def residuals(row):
        out = model.evaluate(row)
        return np.array([out["systolic_pressure"][0, arm], out["diastolic_pressure"][0, arm]]) - CUFF

    best = least_squares(residuals, model.bounds.mean(axis=1), bounds=model.bounds.T, diff_step=1e-4)

for name, value in zip(model.parameters, best.x, strict=True):
    print(f"{name}: {value:.4f}")
print(f"largest miss: {abs(best.fun).max() / gpuhemo.MMHG:.3f} mmHg")
