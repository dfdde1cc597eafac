# 10,000 virtual patients: stiffness, resistance, compliance, cardiac output and heart period over physiological ranges.
format: 1
case: case.yaml
design: {kind: latin-hypercube, members: 10000, seed: 1}
parameters:
  - {name: stiffness, scale: "vessels.*.wall.young_modulus", lognormal: {median: 1, sigma: 0.2}}
  - {name: resistance, scale: ["outlets.*.windkessel.r1", "outlets.*.windkessel.r2"], uniform: [0.8, 1.2]}
  - {name: compliance, scale: "outlets.*.windkessel.c", uniform: [0.7, 1.3]}
  - {name: output, scale: inlets.heart.flow, normal: {mean: 1, sd: 0.1}, min: 0.7, max: 1.3}
  - {name: period, set: inlets.heart.period, uniform: [0.75 s, 1.1 s]}
