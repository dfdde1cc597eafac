format: 1
name: stored case
blood: {density: 1060 kg/m3, viscosity: 4 mPa s, profile: 9}
wall: {young_modulus: 700 kPa, thickness: 0.3 mm, reference_pressure: 80 mmHg}
vessels:
  - {name: artery, from: heart, to: head, length: 12 cm, radius: [3.2 mm, 3 mm]}
inlets:
  - {node: heart, flow: inflow.csv}
outlets:
  - {node: head, windkessel: {r1: 2e8, c: 2e-10, r2: 1.8e9}}
solver: {method: staggered, cell_size: 1 cm, tolerance: 0.1 mmHg, samples: 20}
probes:
  - {name: middle, vessel: artery}
  - {name: end, vessel: artery, at: 1}
