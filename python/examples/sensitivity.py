"""Sobol indices of the radial pulse pressure, with SALib. Run: python sensitivity.py adan56/study.yaml"""

import sys

from SALib.analyze import sobol as analysis
from SALib.sample import sobol as sampling

import gpuhemo

with gpuhemo.Model(sys.argv[1], waveforms=False) as model:
    problem = {"num_vars": len(model.parameters), "names": model.parameters, "bounds": model.bounds.tolist()}
    x = sampling.sample(problem, 128, calc_second_order=False, seed=1)
    out = model.evaluate(x, progress=True)

if out.messages:
    sys.exit(f"Some members failed, which would bias the indices. Narrow the bounds. {out.messages}")
pulse = out["pulse_pressure"][:, model.probes.index("RightRadial")]
indices = analysis.analyze(problem, pulse, calc_second_order=False, seed=1)
for name, total, margin in zip(model.parameters, indices["ST"], indices["ST_conf"], strict=True):
    print(f"{name}: total index {total:.2f} +- {margin:.2f}")
