# Which of eight parameters drive the aortic pulse pressure? 1,024 samples make 10,240 members.
format: 1
case: case.yaml
design: {kind: sobol, samples: 1024, seed: 1}
keep: summary
parameters:
  - {name: stiffness, scale: "vessels.*.wall.young_modulus", uniform: [0.7, 1.4]}
  - {name: aortic_radius, scale: "vessels.*aort*.radius", uniform: [0.9, 1.1]}
  - {name: height, scale: "vessels.*.length", uniform: [0.92, 1.08]}
  - {name: resistance, scale: ["outlets.*.windkessel.r1", "outlets.*.windkessel.r2"], uniform: [0.8, 1.2]}
  - {name: compliance, scale: "outlets.*.windkessel.c", uniform: [0.7, 1.3]}
  - {name: output, scale: inlets.heart.flow, uniform: [0.85, 1.15]}
  - {name: period, set: inlets.heart.period, uniform: [0.8 s, 1.1 s]}
  - {name: viscosity, set: blood.viscosity, uniform: [3 cP, 5 cP]}
